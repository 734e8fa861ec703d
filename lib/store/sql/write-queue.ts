import { setImmediate } from 'node:timers/promises'
import type { Doc } from '../../query/values.js'
import type { CollectionSchema } from '../store.js'
import type { Engine } from './engine.js'
import { StoreFault } from '../faults.js'
import type { Turns } from './turns.js'
import { Unit } from './unit.js'
import { Writer } from './writer.js'

export interface Write<T = unknown> {
  schema: CollectionSchema
  run(unit: Unit): Promise<T>
  /** Set on an insert, which can then share its statements with the inserts next to it. */
  docs?: readonly Doc[]
}

interface Queued {
  write: Write
  resolve(result: unknown): void
  reject(error: unknown): void
}

type Outcome = PromiseSettledResult<unknown>

/** Group commit: the writes that arrive while the database is busy, or in the same tick, share one transaction. */
export class WriteQueue {
  private queued: Queued[] = []

  constructor(
    private readonly engine: Engine,
    readonly turns: Turns,
  ) {}

  add<T>(write: Write<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.queued.push({ write, resolve, reject }) === 1) void this.flush()
    })
  }

  private async flush(): Promise<void> {
    const batch = this.queued
    try {
      await this.turns.run(async () => {
        await setImmediate()
        this.queued = []
        await this.commit(batch)
      })
    } catch (error) {
      if (this.queued === batch) this.queued = []
      for (const { reject } of batch) reject(error)
    }
  }

  /** Nearly every batch succeeds, so the writes get a savepoint each only after one of them has failed. */
  private async commit(batch: readonly Queued[], run = runTogether): Promise<void> {
    const writes = batch.map(({ write }) => write)
    let outcomes: Outcome[]
    try {
      outcomes = await Unit.run(this.engine, 'one', (unit) => run(unit, writes))
    } catch (error) {
      if (batch.length === 1) return batch[0]!.reject(error)
      if (run === runTogether && isOwnFailure(error)) return this.commit(batch, runApart)
      if (!(error instanceof StoreFault && error.code === 'STORE_FULL')) throw error
      // Running out of space undoes the whole transaction, though there may be room for all but one write.
      for (const queued of batch) await this.commit([queued])
      return
    }
    for (const [place, outcome] of outcomes.entries()) {
      if (outcome.status === 'fulfilled') batch[place]!.resolve(outcome.value)
      else batch[place]!.reject(outcome.reason)
    }
  }
}

/** Whether one write, or one collection, may be all that is wrong. Never so when a commit may have gone through. */
function isOwnFailure(error: unknown): boolean {
  return (
    !(error instanceof StoreFault) || error.code === 'STORE_FAILED' || error.code === 'STORE_TABLE_MISSING'
  )
}

async function runApart(unit: Unit, writes: readonly Write[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = []
  for (const write of writes) {
    try {
      outcomes.push({ status: 'fulfilled', value: await unit.savepoint(() => write.run(unit)) })
    } catch (reason) {
      if (!isOwnFailure(reason)) throw reason
      outcomes.push({ status: 'rejected', reason })
    }
  }
  return outcomes
}

async function runTogether(unit: Unit, writes: readonly Write[]): Promise<Outcome[]> {
  const results: unknown[] = []
  while (results.length < writes.length) {
    const first = writes[results.length]!
    if (!first.docs) {
      results.push(await first.run(unit))
      continue
    }
    let end = results.length + 1
    while (writes[end]?.docs && writes[end]!.schema === first.schema) end++
    const lists = writes.slice(results.length, end).map(({ docs }) => docs!)
    const inserted = await new Writer(unit, first.schema).insert(lists.flat())
    let start = 0
    for (const { length } of lists) results.push(inserted.slice(start, (start += length)))
  }
  return results.map((value) => ({ status: 'fulfilled', value }))
}
