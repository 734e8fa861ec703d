import { setTimeout } from 'node:timers/promises'
import { writeBackup } from '../sql/backup-file.js'
import { Catalog, checkFormat, FORMAT } from '../sql/catalog.js'
import type { Commit, Connection, Driver, Queryable } from '../sql/driver.js'
import { sql } from '../sql/fragment.js'
import type { Listener } from '../listeners.js'
import type { StoreStatus } from '../store.js'
import { sqliteDialect } from './dialect.js'
import { SqliteFeed } from './feed.js'
import { withFileLock } from './file-lock.js'
import { Handle, type FileSettings } from './handle.js'
import { Statements } from './statements.js'

// SQLite's lock has no queue, so a process that writes without a break must leave gaps for the others to find.
const LONGEST_RUN = 200
const GAP = 4

export class SqliteDriver implements Driver {
  readonly dialect = sqliteDialect
  readonly parallelWrites = false
  readonly timeout: number
  readonly reader: Queryable
  private readonly catalog = new Catalog(sqliteDialect)
  private readonly main: Handle
  private readonly writer: Statements
  /** Reads while `main` is in a transaction. Not always, because each commit elsewhere empties a connection's cache. */
  private readonly spare: Handle
  private readonly feed: SqliteFeed
  private writing = false
  private runStarted = 0
  private lastReleased = -Infinity

  constructor(
    private readonly settings: FileSettings,
    private readonly afterClose?: () => Promise<void>,
  ) {
    this.timeout = settings.timeout
    this.main = new Handle(settings)
    this.spare = new Handle(settings)
    this.writer = new Statements(() => this.main, settings)
    this.feed = new SqliteFeed(new Statements(() => this.spare, settings), this.catalog)
    this.reader = new Statements(() => (this.writing ? this.spare : this.main), settings)
  }

  /** Checks the format before anything is written, and makes the catalog in a new database. */
  async prepare(): Promise<void> {
    const { writer, catalog, settings } = this
    const exists = await writer.value(sql`SELECT 1 FROM sqlite_schema WHERE name = 'waypost_format'`)
    if (exists) checkFormat(await catalog.format(writer), settings.file)
    if (!settings.readonly) await writer.use((handle) => handle.db.pragma('journal_mode = WAL'))
    if (exists) return
    const connection = await this.begin()
    await catalog.create(connection)
    await connection.commit()
  }

  async begin(): Promise<Connection> {
    await this.leaveGap()
    const { main, writer } = this
    if (main.forbidden) for (const handle of [main, this.spare]) handle.disconnect()
    this.writing = true
    const release = () => {
      main.abandon()
      this.writing = false
      this.lastReleased = performance.now()
    }
    try {
      // IMMEDIATE: a read that later turns into a write fails at once with SQLITE_BUSY, however long we would wait.
      await writer.run(sql`BEGIN IMMEDIATE`)
    } catch (error) {
      release()
      throw error
    }
    main.transacting = true

    let announced: readonly Commit[] = []
    return {
      rows: (statement) => writer.rows(statement),
      value: (statement) => writer.value(statement),
      integers: (statement) => writer.integers(statement),
      scan: (statement, visit) => writer.scan(statement, visit),
      run: (statement) => writer.run(statement),
      runForRows: (text, rows) => writer.runForRows(text, rows),
      announce: (commits) => void (announced = commits),
      commit: async () => {
        try {
          await writer.run(sql`COMMIT`)
        } finally {
          release()
        }
        for (const commit of announced) this.feed.skip(commit)
      },
      rollback: release,
    }
  }

  lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    return withFileLock(this.settings.file, name, work)
  }

  listen(collection: string, listener: Listener): Promise<() => void> {
    return this.feed.listen(collection, listener)
  }

  async status(): Promise<StoreStatus> {
    const [row] = await this.reader.rows<[string, number]>(
      sql`SELECT sqlite_version(), page_count * page_size FROM pragma_page_count, pragma_page_size`,
    )
    return { store: 'sqlite', location: this.settings.file, version: row![0], format: FORMAT, bytes: row![1] }
  }

  async backup(file: string): Promise<void> {
    const handle = new Handle(this.settings)
    const source = new Statements(() => handle, this.settings)
    try {
      await writeBackup(file, async (draft) => {
        // Without a snapshot to copy from, SQLite starts again after every write and may never finish.
        await source.run(sql`BEGIN`)
        await this.catalog.format(source)
        await handle.db.backup(draft)
      })
    } finally {
      handle.close()
    }
  }

  async close(): Promise<void> {
    this.feed.close()
    this.spare.close()
    this.main.close()
    await this.afterClose?.()
  }

  private async leaveGap(): Promise<void> {
    const now = performance.now()
    if (now - this.lastReleased >= GAP) {
      this.runStarted = now
    } else if (now - this.runStarted > LONGEST_RUN) {
      await setTimeout(GAP)
      this.runStarted = performance.now()
    }
  }
}
