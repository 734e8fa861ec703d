import pg from 'pg'
import type { Queryable } from '../sql/driver.js'
import { faults } from '../faults.js'
import { sql, type Sql } from '../sql/fragment.js'
import { translate } from './errors.js'
import { Link } from './link.js'
import type { PostgresSettings } from './url.js'

export type OwnLink = Link & { client: pg.Client }

// A connection that breaks emits an error, which would end the process if nobody listened. Its next query fails too.
const ignore = () => {}

/** Connections that replace themselves when the server goes away and comes back. */
export class Pool implements Queryable {
  private readonly pool: pg.Pool
  private readonly lent = new Set<Link>()
  private closed = false

  constructor(private readonly settings: PostgresSettings) {
    this.pool = new pg.Pool({
      ...settings.client,
      max: settings.poolSize,
      allowExitOnIdle: true,
      // PostgreSQL guesses 100 members for each JSON array, and would spend seconds compiling a filter for that.
      onConnect: (client) => client.on('error', ignore).query('SET jit = off'),
    })
    this.pool.on('error', ignore)
  }

  rows<Columns extends unknown[]>(statement: Sql): Promise<Columns[]> {
    return this.once((link) => link.rows<Columns>(statement))
  }

  value<T>(statement: Sql): Promise<T | undefined> {
    return this.once((link) => link.value<T>(statement))
  }

  integers(statement: Sql): Promise<number[]> {
    return this.once((link) => link.integers(statement))
  }

  scan<Columns extends unknown[]>(statement: Sql, visit: (row: Columns) => boolean): Promise<void> {
    return this.snapshot((link) => link.scan(statement, visit))
  }

  /** Everything that `work` reads is from one moment. */
  async snapshot<T>(work: (link: Link) => Promise<T>): Promise<T> {
    const link = await this.begin(sql`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`)
    try {
      return await work(link)
    } finally {
      await this.rollback(link)
    }
  }

  /** The link is the caller's until it is passed to `commit` or `rollback`. */
  async begin(statement: Sql): Promise<Link> {
    const [link] = await this.start((fresh) => fresh.run(statement))
    return link
  }

  async commit(link: Link): Promise<void> {
    try {
      // After a failed statement, PostgreSQL answers COMMIT with a rollback and no error.
      if ((await link.query(sql`COMMIT`)).command !== 'COMMIT') throw faults.aborted()
    } finally {
      this.release(link)
    }
  }

  async rollback(link: Link): Promise<void> {
    if (!link.broken) await link.run(sql`ROLLBACK`).catch(() => (link.broken = true))
    this.release(link)
  }

  /** A connection outside the pool, for waiting on. The caller ends it. */
  async connect(): Promise<OwnLink> {
    if (this.closed) throw faults.closed()
    const client = new pg.Client(this.settings.client).on('error', ignore)
    try {
      await client.connect()
    } catch (error) {
      throw translate(error, this.settings)
    }
    return new Link(client, this.settings) as OwnLink
  }

  async close(): Promise<void> {
    this.closed = true
    const cutOff = setTimeout(() => {
      for (const link of this.lent) this.release(Object.assign(link, { broken: true }))
    }, this.settings.timeout)
    await this.pool.end()
    clearTimeout(cutOff)
  }

  private async once<T>(read: (link: Link) => Promise<T>): Promise<T> {
    const [link, result] = await this.start(read)
    this.release(link)
    return result
  }

  /** Takes a link and runs a first step that is safe to repeat, passing over connections that died while idle. */
  private async start<T>(step: (link: Link) => Promise<T>): Promise<[Link, T]> {
    for (let retries = this.pool.idleCount; ; retries--) {
      const link = await this.take()
      try {
        return [link, await step(link)]
      } catch (error) {
        await this.rollback(link)
        if (!link.broken || retries === 0) throw error
      }
    }
  }

  private async take(): Promise<Link> {
    if (this.closed) throw faults.closed()
    try {
      const link = new Link(await this.pool.connect(), this.settings)
      this.lent.add(link)
      return link
    } catch (error) {
      throw translate(error, this.settings)
    }
  }

  private release(link: Link): void {
    if (this.lent.delete(link)) (link.client as pg.PoolClient).release(link.broken)
  }
}
