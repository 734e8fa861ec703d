import type { Collection } from '../model/collection.js'
import { separateCollection, type Database } from '../model/database.js'

export interface Count {
  id: string
  hits: number
  /** When the window ends, in milliseconds since 1970. */
  expires: number
}

const SWEEP_EVERY = 60_000

const byDatabase = new WeakMap<Database, RateCounts>()

/** Counts hits in windows of time, in the database, so that every process sees the same counts. */
export class RateCounts {
  readonly #counts: Collection<Count>
  #nextSweep = 0

  private constructor(db: Database) {
    this.#counts = separateCollection<Count>(db, 'waypost_rate_limits', { types: { expires: 'number' } })
  }

  static of(db: Database): RateCounts {
    return byDatabase.get(db) ?? byDatabase.set(db, new RateCounts(db)).get(db)!
  }

  /** Adds one, atomically. The first hit opens a window of `duration` milliseconds. */
  async hit(id: string, duration: number): Promise<Count> {
    const now = Date.now()
    if (now >= this.#nextSweep) await this.#sweep(now)
    const changes = { $inc: { hits: 1 }, $setOnInsert: { expires: now + duration } }
    for (;;) {
      const count = (await this.#counts.updateOne({ id }, changes, { upsert: true }))!
      if (count.expires > now) return count
      // Only that window: another process may have opened the next one already.
      await this.#counts.deleteOne({ id, expires: count.expires })
    }
  }

  async #sweep(now: number): Promise<void> {
    this.#nextSweep = now + SWEEP_EVERY
    await this.#counts.ensureIndex('expires')
    await this.#counts.deleteMany({ expires: { $lte: now } })
  }
}
