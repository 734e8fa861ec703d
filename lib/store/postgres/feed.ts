import { randomUUID } from 'node:crypto'
import type { Id } from '../../query/values.js'
import type { Commit } from '../sql/driver.js'
import { join, sql, Sql } from '../sql/fragment.js'
import { tableOf } from '../sql/layout.js'
import { Listeners, type Listener } from '../listeners.js'
import type { Link } from './link.js'
import { lockKey } from './lock-keys.js'
import type { OwnLink, Pool } from './pool.js'

interface Notice {
  /** The store that wrote. */
  from: string
  ids?: Id[]
}

const FIRST_RETRY = 50
const LONGEST_RETRY = 2000
const HEARTBEAT = 15_000

/**
 * Changes by LISTEN and NOTIFY. NOTIFY makes all commits in a cluster queue for one lock, so a writer sends it
 * only when somebody listens. A listener says so by sharing an advisory lock, which goes when its connection does.
 * A writer that finds the lock free holds it until it commits, so a new listener cannot start in between.
 */
export class PostgresFeed {
  private readonly self = randomUUID()
  private readonly listeners = new Listeners()
  /** The collections that `link` listens to, by channel. */
  private readonly channels = new Map<string, string>()
  /** Those that went unheard for a while. */
  private readonly behind = new Set<string>()
  private link?: OwnLink
  private work: Promise<unknown> = Promise.resolve()
  private timer?: NodeJS.Timeout
  private retry = FIRST_RETRY
  private closed = false

  constructor(
    private readonly pool: Pool,
    private readonly schema: string,
    private readonly timeout: number,
  ) {}

  async announce(link: Link, commits: readonly Commit[]): Promise<void> {
    const notices = commits.map(({ collection, ids }) => {
      const key = this.keyOf(collection)
      const payload = JSON.stringify({ from: this.self, ids })
      return sql`SELECT pg_notify(${channelOf(key)}, ${payload})::text WHERE NOT pg_try_advisory_xact_lock(${key}::bigint)`
    })
    await link.run(join(notices, ' UNION ALL '))
  }

  async listen(collection: string, listener: Listener): Promise<() => void> {
    const stop = this.listeners.add(collection, listener, () => void this.sync().catch(() => {}))
    try {
      await this.sync()
    } catch (error) {
      stop()
      throw error
    }
    return stop
  }

  async close(): Promise<void> {
    this.closed = true
    await this.sync()
  }

  private keyOf(collection: string): string {
    return lockKey(this.schema, 'listeners', tableOf(collection))
  }

  /** Brings the connection in line with who is listening. */
  private sync(): Promise<void> {
    const step = this.work.then(() =>
      this.closed || this.listeners.empty ? this.disconnect() : this.subscribe(),
    )
    this.work = step.catch(() => this.lose(this.link))
    return step
  }

  private syncSoon(delay: number): void {
    // A failure has already set up the next attempt.
    this.schedule(delay, () => void this.sync().catch(() => {}))
  }

  private schedule(delay: number, step: () => void): void {
    clearTimeout(this.timer)
    if (!this.closed) this.timer = setTimeout(step, delay)
  }

  private async subscribe(): Promise<void> {
    const link = (this.link ??= await this.connect())
    for (const [channel, collection] of this.channels) {
      if (this.listeners.has(collection)) continue
      this.channels.delete(channel)
      await link.run(
        new Sql(`UNLISTEN ${channel}; SELECT pg_advisory_unlock_shared(${this.keyOf(collection)})`),
      )
    }
    const heard = new Set(this.channels.values())
    for (const collection of this.listeners.collections().filter((name) => !heard.has(name))) {
      const key = this.keyOf(collection)
      this.channels.set(channelOf(key), collection)
      await link.run(new Sql(`LISTEN ${channelOf(key)}; SELECT pg_advisory_lock_shared(${key})`))
    }
    if (link !== this.link) return
    this.retry = FIRST_RETRY
    this.schedule(HEARTBEAT, () => this.probe())
    const behind = [...this.behind]
    this.behind.clear()
    for (const collection of behind) this.listeners.tell(collection, undefined)
  }

  private async connect(): Promise<OwnLink> {
    const link = await this.pool.connect()
    link.client.on('error', () => this.lose(link))
    link.client.on('end', () => this.lose(link))
    link.client.on('notification', ({ channel, payload }) => this.hear(channel, payload))
    return link
  }

  private hear(channel: string, payload = ''): void {
    const collection = this.channels.get(channel)
    const { from, ids } = parseNotice(payload)
    if (collection !== undefined && from !== this.self) this.listeners.tell(collection, ids)
  }

  /** A connection that the network has dropped without a word looks just like a quiet one. */
  private probe(): void {
    const { link } = this
    if (!link) return
    const silence = setTimeout(() => this.lose(link), this.timeout)
    void link
      .run(sql`SELECT 1`)
      .then(
        () => this.syncSoon(0),
        () => this.lose(link),
      )
      .finally(() => clearTimeout(silence))
  }

  private lose(link: OwnLink | undefined): void {
    if (link !== this.link) return
    for (const collection of this.channels.values()) this.behind.add(collection)
    void this.disconnect()
    this.syncSoon(this.retry * (0.5 + Math.random()))
    this.retry = Math.min(2 * this.retry, LONGEST_RETRY)
  }

  private async disconnect(): Promise<void> {
    const { link } = this
    clearTimeout(this.timer)
    this.link = undefined
    this.channels.clear()
    await link?.client.end()
  }
}

function channelOf(key: string): string {
  return `waypost_${key}`
}

/** Anyone may NOTIFY on a channel. What is not ours counts as a change to anything. */
function parseNotice(payload: string): Partial<Notice> {
  try {
    const { from, ids } = JSON.parse(payload) as Notice
    return { from, ids: Array.isArray(ids) ? ids : undefined }
  } catch {
    return {}
  }
}
