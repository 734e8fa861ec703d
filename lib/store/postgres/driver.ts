import { FORMAT } from '../sql/catalog.js'
import type { Dialect } from '../sql/dialect.js'
import type { Connection, Driver } from '../sql/driver.js'
import { Engine } from '../sql/engine.js'
import { sql, Sql } from '../sql/fragment.js'
import type { Listener } from '../listeners.js'
import type { StoreStatus } from '../store.js'
import { backUp } from './backup.js'
import { postgresDialect } from './dialect.js'
import { PostgresFeed } from './feed.js'
import { lockKey } from './lock-keys.js'
import type { Pool } from './pool.js'
import type { PostgresSettings } from './url.js'

export class PostgresDriver implements Driver {
  readonly dialect: Dialect
  readonly parallelWrites = true
  readonly timeout: number
  private readonly feed: PostgresFeed

  constructor(
    readonly reader: Pool,
    private readonly settings: PostgresSettings,
    private readonly schema: string,
  ) {
    this.dialect = postgresDialect(schema, { qualified: settings.schema !== undefined })
    this.timeout = settings.timeout
    this.feed = new PostgresFeed(reader, schema, settings.timeout)
  }

  async begin(collections: 'one' | 'several'): Promise<Connection> {
    // The locks order the writers, and each statement must see what the last of them committed.
    const begin = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = ${this.timeout}`
    const queue = `; SELECT pg_advisory_xact_lock(${lockKey(this.schema, 'transactions')})`
    const pool = this.reader
    const link = await pool.begin(new Sql(collections === 'several' ? begin + queue : begin))
    return Object.assign(link, {
      announce: this.feed.announce.bind(this.feed, link),
      commit: () => pool.commit(link),
      rollback: () => pool.rollback(link),
    })
  }

  async lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    // Outside the pool, which the holder needs. In a transaction, which a pooler keeps on one connection.
    const link = await this.reader.connect()
    try {
      await link.run(
        new Sql(
          `BEGIN; SET LOCAL lock_timeout = 0; SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0; SELECT pg_advisory_xact_lock(${lockKey(this.schema, 'named', name)})`,
        ),
      )
      return await work()
    } finally {
      await link.client.end()
    }
  }

  listen(collection: string, listener: Listener): Promise<() => void> {
    return this.feed.listen(collection, listener)
  }

  async status(): Promise<StoreStatus> {
    const [row] = await this.reader.rows<[string, number]>(
      sql`SELECT current_setting('server_version'), coalesce(sum(pg_total_relation_size(c.oid)), 0)
        FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
        WHERE n.nspname = ${this.schema} AND c.relkind = 'r' AND starts_with(c.relname, 'waypost_')`,
    )
    return {
      store: 'postgres',
      location: this.settings.location,
      version: row![0],
      format: FORMAT,
      bytes: row![1],
    }
  }

  backup(file: string): Promise<void> {
    return this.reader.snapshot((link) => backUp(new Engine(this), link, file))
  }

  async close(): Promise<void> {
    await this.feed.close()
    await this.reader.close()
  }
}
