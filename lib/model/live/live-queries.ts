import { walk } from '../../query/condition.js'
import type { StoreQuery } from '../../store/store.js'
import type { Call, Source } from '../source.js'
import { LiveCollection } from './live-collection.js'
import { LiveResult, type Member } from './live-result.js'
import { followPushed } from './pushed-result.js'
import { WriteListener, type Hearing } from './write-listener.js'

/** The live queries of one database. It holds nothing for a query or a collection that nobody observes. */
export class LiveQueries {
  private readonly collections = new Map<string, LiveCollection>()

  /** Returns the function to leave by. */
  join(source: Source, call: Required<Call>, member: Member): () => void {
    source.engine.checkOpen()
    if (source.committed.observe) return followPushed(source, call.query, member)
    const collection = this.collectionOf(source)
    const key = keyOf(call.query)
    const known = collection.results.get(key) as LiveResult | undefined
    const result = known ?? new LiveResult(source, call, () => collection.listening())
    collection.results.set(key, result)
    result.add(member)
    return () => {
      result.remove(member)
      if (result.isEmpty) this.forget(source, collection, key)
    }
  }

  /** Calls `listener` after each write to the collection, whichever process made it. */
  onWrite(source: Source, listener: () => void): Hearing {
    source.engine.checkOpen()
    const collection = this.collectionOf(source)
    const hearer = new WriteListener(
      () => source.engine.notify(listener),
      () => collection.listening(),
    )
    collection.results.set(hearer, hearer)
    const stop = (): void => {
      hearer.stop()
      this.forget(source, collection, hearer)
    }
    return { ready: hearer.ready, stop }
  }

  stopAll(): void {
    for (const collection of this.collections.values()) collection.stop()
    this.collections.clear()
  }

  private collectionOf(source: Source): LiveCollection {
    const collection = this.collections.get(source.schema.name) ?? new LiveCollection(source)
    this.collections.set(source.schema.name, collection)
    return collection
  }

  private forget(source: Source, collection: LiveCollection, key: unknown): void {
    if (!collection.results.delete(key) || collection.results.size > 0) return
    collection.stop()
    this.collections.delete(source.schema.name)
  }
}

/** The same for queries that are the same. One with a predicate is like no other. */
export function keyOf({ where, sort, skip, limit, after, search, terms }: StoreQuery): unknown {
  if ([...walk(where)].some(({ op }) => op === 'predicate')) return Symbol()
  return JSON.stringify(
    [where, sort, skip, limit, after, search, terms],
    function (this: Record<string, unknown>, field, value) {
      const original: unknown = this[field]
      if (original instanceof Date) return { $date: value }
      return original instanceof RegExp ? { $regex: String(original) } : value
    },
  )
}
