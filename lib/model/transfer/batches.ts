import { setImmediate } from 'node:timers/promises'
import type { Doc, Value } from '../../query/values.js'

const MOST_DOCUMENTS = 500
const MOST_WEIGHT = 1024 * 1024

/** Groups documents, fewer at a time when they are large. */
export async function* inBatches<T extends { doc: Doc }>(items: AsyncIterable<T>): AsyncGenerator<T[]> {
  let batch: T[] = []
  let weight = 0
  for await (const item of items) {
    batch.push(item)
    weight += weightOf(item.doc)
    if (batch.length < MOST_DOCUMENTS && weight < MOST_WEIGHT) continue
    yield batch
    batch = []
    weight = 0
    // SQLite never waits on the event loop, so timers, signals and requests would not get a turn.
    await setImmediate()
  }
  if (batch.length > 0) yield batch
}

function weightOf(value: Value): number {
  if (typeof value === 'string') return 8 + value.length
  if (typeof value !== 'object' || value === null) return 8
  return Object.values(value).reduce((sum: number, member: Value) => sum + weightOf(member), 8)
}
