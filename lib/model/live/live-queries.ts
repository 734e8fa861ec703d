import { walk } from '../../query/condition.js'
import type { StoreQuery } from '../../store/store.js'
import type { Call, Source } from '../source.js'
import { LiveCollection } from './live-collection.js'
import { LiveResult, type Member } from './live-result.js'

/** The live queries of one database. It holds nothing for a query or a collection that nobody observes. */
export class LiveQueries {
  private readonly collections = new Map<string, LiveCollection>()

  /** Returns the function to leave by. */
  join(source: Source, call: Required<Call>, member: Member): () => void {
    source.engine.checkOpen()
    const { name } = source.schema
    const collection = this.collections.get(name) ?? new LiveCollection(source)
    this.collections.set(name, collection)
    const key = keyOf(call.query)
    const result = collection.results.get(key) ?? new LiveResult(source, call, () => collection.listening())
    collection.results.set(key, result)
    result.add(member)
    return () => {
      result.remove(member)
      if (!result.isEmpty || !collection.results.delete(key) || collection.results.size > 0) return
      collection.stop()
      this.collections.delete(name)
    }
  }

  stopAll(): void {
    for (const collection of this.collections.values()) collection.stop()
    this.collections.clear()
  }
}

/** The same for queries that are the same. One with a predicate is like no other. */
function keyOf({ where, sort, skip, limit, after, search, terms }: StoreQuery): unknown {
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
