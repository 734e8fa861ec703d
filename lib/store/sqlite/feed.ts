import type { Id } from '../../query/values.js'
import type { Catalog } from '../sql/catalog.js'
import type { Commit, Queryable } from '../sql/driver.js'
import { sql } from '../sql/fragment.js'
import { Listeners, type Listener } from '../listeners.js'

const INTERVAL = 25

/**
 * SQLite tells nobody of a commit, so this polls, and only while someone listens. Writers do nothing for it
 * beyond the catalog row that they write anyway, which has the collection's version and its last commit's ids.
 */
export class SqliteFeed {
  private readonly listeners = new Listeners()
  private readonly seen = new Map<string, number>()
  private dataVersion?: number
  private timer?: NodeJS.Timeout
  private polling = false

  /** `db` is always the same connection, since each has a `data_version` of its own. */
  constructor(
    private readonly db: Queryable,
    private readonly catalog: Catalog,
  ) {}

  async listen(collection: string, listener: Listener): Promise<() => void> {
    const entry = await this.catalog.read(this.db, collection)
    if (!this.seen.has(collection)) this.seen.set(collection, entry?.version ?? 0)
    this.dataVersion = undefined
    this.timer ??= setInterval(() => void this.poll(), INTERVAL)
    return this.listeners.add(collection, listener, () => {
      this.seen.delete(collection)
      if (this.listeners.empty) this.close()
    })
  }

  /** Passes over this store's own commit, unless another came before it unseen. */
  skip({ collection, from, to }: Commit): void {
    if (this.seen.get(collection) === from) this.seen.set(collection, to)
  }

  close(): void {
    clearInterval(this.timer)
    this.timer = undefined
  }

  private async poll(): Promise<void> {
    if (this.polling) return
    this.polling = true
    const versions = await this.readVersions()
    this.polling = false
    if (!versions) return
    for (const [collection, seen] of this.seen) {
      const { version = 0, ids } = versions.get(collection) ?? {}
      if (version === seen) continue
      this.seen.set(collection, version)
      this.listeners.tell(collection, ids && version === seen + 1 ? (JSON.parse(ids) as Id[]) : undefined)
    }
  }

  /** `undefined` when there is nothing new. */
  private async readVersions(): Promise<Map<string, { version: number; ids: string | null }> | undefined> {
    try {
      const dataVersion = await this.db.value<number>(sql`PRAGMA data_version`)
      if (dataVersion === this.dataVersion) return undefined
      const rows = await this.catalog.versions(this.db)
      this.dataVersion = dataVersion
      return new Map(rows.map(([name, version, ids]) => [name, { version, ids }]))
    } catch {
      // Queries report the fault. The versions are still there to catch up from once it has passed.
      this.dataVersion = undefined
      return undefined
    }
  }
}
