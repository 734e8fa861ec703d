import { randomInt } from 'node:crypto'
import { compareText } from '../../query/compare.js'
import type { Id } from '../../query/values.js'
import type { Entry } from './catalog.js'
import type { Commit, Connection } from './driver.js'
import type { Engine } from './engine.js'
import { sql, Sql } from './fragment.js'
import type { Layout } from './layout.js'
import type { View } from './reader.js'

/** A collection that this transaction has locked. Never changed in place, so a savepoint need only copy the map. */
interface Held {
  entry: Entry | undefined
  /** Its version when it was locked. */
  from: number
  /** The ids written so far; 'many' once they are too many to announce. Absent until the first write. */
  written?: readonly Id[] | 'many'
}

const MOST_IDS = 100
// As UTF-8, this stays inside both a NOTIFY and a page of the catalog.
const MOST_ID_CHARACTERS = 1000

/** One database transaction. It keeps the catalog rows that it changes in memory, and writes each once, at the end. */
export class Unit implements View {
  readonly locks = true
  private held = new Map<string, Held>()

  private constructor(
    readonly engine: Engine,
    readonly db: Connection,
  ) {}

  static async run<T>(
    engine: Engine,
    collections: 'one' | 'several',
    work: (unit: Unit) => Promise<T>,
  ): Promise<T> {
    const unit = new Unit(engine, await engine.driver.begin(collections))
    let result: T
    try {
      result = await work(unit)
      await unit.writeCatalog()
    } catch (error) {
      await unit.db.rollback()
      throw error
    }
    await unit.db.commit()
    for (const [name, { entry }] of unit.held) engine.remember(name, entry?.layout)
    return result
  }

  async savepoint<T>(work: () => Promise<T>): Promise<T> {
    const before = new Map(this.held)
    await this.db.run(sql`SAVEPOINT waypost`)
    let result: T
    try {
      result = await work()
    } catch (error) {
      this.held = before
      await this.undoSavepoint()
      throw error
    }
    await this.db.run(sql`RELEASE waypost`)
    return result
  }

  async entry(name: string): Promise<Entry | undefined> {
    const held = this.held.get(name)
    if (held) return held.entry
    const entry = await this.engine.catalog.read(this.db, name, {
      known: this.engine.lastLayout(name),
      lock: true,
    })
    this.held.set(name, { entry, from: entry?.version ?? 0 })
    return entry
  }

  recentLayout(name: string): Layout | undefined {
    return this.held.get(name)?.entry?.layout
  }

  /** Notes a change to a collection that `entry` has locked. No entry means that it was dropped. */
  record(name: string, entry: Entry | undefined, ids: readonly Id[] | 'many'): void {
    const { from, written = [] } = this.held.get(name)!
    const fits = written !== 'many' && ids !== 'many' && written.length + ids.length <= MOST_IDS
    this.held.set(name, { entry, from, written: fits ? written.concat(ids) : 'many' })
  }

  async execute(statements: readonly string[]): Promise<void> {
    for (const statement of statements) await this.db.run(new Sql(statement))
  }

  async names(): Promise<string[]> {
    const names = new Set(await this.engine.catalog.names(this.db))
    for (const [name, { entry }] of this.held) {
      if (entry) names.add(name)
      else names.delete(name)
    }
    return [...names].sort(compareText)
  }

  private async undoSavepoint(): Promise<void> {
    try {
      await this.db.run(sql`ROLLBACK TO waypost`)
      await this.db.run(sql`RELEASE waypost`)
    } catch {
      // The whole transaction is lost, and its next statement says so. The first failure is the one to report.
    }
  }

  private async writeCatalog(): Promise<void> {
    const commits: Commit[] = []
    for (const [collection, { entry, from, written }] of this.held) {
      if (!written) continue
      const listed = written !== 'many' && JSON.stringify(written).length <= MOST_ID_CHARACTERS
      const ids = listed ? written : undefined
      // A new collection starts anywhere, so that it is not taken for a dropped one of the same name.
      const to = entry ? (from || randomInt(2 ** 47)) + 1 : 0
      if (entry) await this.engine.catalog.write(this.db, { ...entry, version: to }, ids)
      else await this.engine.catalog.remove(this.db, collection)
      commits.push({ collection, ids, from, to })
    }
    if (commits.length > 0) await this.db.announce(commits)
  }
}
