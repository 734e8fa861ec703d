import type { Awaitable } from '../../support/thenable.js'
import { faults } from '../faults.js'
import { Listeners } from '../listeners.js'
import { Tables } from '../memory/tables.js'
import { Turns } from '../memory/turns.js'
import { readNews, writeCommit, type News } from './commits.js'
import { Connection } from './connection.js'
import { applyEdit, pendingEdits } from './edits.js'
import type { Address } from './url.js'

/**
 * This tab's copy of the database, in memory. An IndexedDB transaction ends when its owner awaits anything else,
 * so queries and transactions run on the copy, and only their outcome goes to the disk.
 */
export class Replica {
  readonly tables = new Tables()
  /** Told of each commit that comes from the disk. */
  readonly listeners = new Listeners()
  private readonly turns = new Turns()
  private connection: Connection | undefined
  private revision: number | undefined
  private nextCatchUp: Promise<void> | undefined
  private state: 'reading' | 'writing' | 'closed' = 'reading'

  constructor(
    private readonly address: Address,
    private readonly onCommit: () => void,
  ) {}

  /** Takes in all that was committed before this call. Callers share a look that has yet to begin. */
  catchUp(): Promise<void> {
    return (this.nextCatchUp ??= this.turns.take(() => {
      this.nextCatchUp = undefined
      // Nobody else commits while this tab writes.
      if (this.state !== 'writing') return this.pull()
    }))
  }

  /** All or nothing. The caller holds the lock that keeps out every other writer. */
  async write<T>(work: (tables: Tables) => Awaitable<T>): Promise<T> {
    await this.turns.take(async () => {
      await this.pull()
      this.state = 'writing'
    })
    try {
      return await this.tables.attempt(async (tables) => {
        const result = await work(tables)
        await this.push()
        return result
      })
    } finally {
      this.tables.commit()
      this.state = 'reading'
    }
  }

  close(): Promise<void> {
    return this.turns.take(() => {
      this.state = 'closed'
      this.connection?.close()
    })
  }

  private async pull(): Promise<void> {
    if (this.state === 'closed') throw faults.closed()
    const { tables } = this
    const { revision, edits } = await this.news()
    await tables.attempt(async () => {
      for (const edit of edits) await applyEdit(tables, edit)
    })
    tables.commit()
    this.revision = revision
    for (const { name, whole, rows } of edits) this.listeners.tell(name, whole ? undefined : [...rows.keys()])
  }

  private async news(): Promise<News> {
    const look = (transaction: IDBTransaction): Promise<News> =>
      readNews(transaction, this.revision, this.tables.current.keys())
    try {
      if (this.connection?.isOpen) return await this.connection.read(look)
    } catch (error) {
      // A connection may prove to be lost only when it is used.
      if (this.connection!.isOpen) throw error
    }
    this.connection = await Connection.open(this.address)
    // It may have been deleted and made again, with revisions of its own.
    this.revision = undefined
    return this.connection.read(look)
  }

  private async push(): Promise<void> {
    const news = { revision: this.revision! + 1, edits: pendingEdits(this.tables) }
    if (news.edits.length === 0) return
    await this.connection!.write((transaction) => writeCommit(transaction, news))
    this.revision = news.revision
    this.onCommit()
  }
}
