import { canonical } from '../query/codec.js'
import { compare } from '../query/compare.js'
import { isId, toValue } from '../query/document.js'
import type { Sort } from '../query/sort.js'
import { isRecord, type Value } from '../query/values.js'
import type { Awaitable } from '../support/thenable.js'
import type { Collection } from './collection.js'
import { checkArgument, checkOptions, FUNCTION, type Rule } from './options.js'
import type { Filter } from './types.js'

export interface MapReduceOptions<T, Result, Final> {
  filter?: Filter<T>
  sort?: Sort | readonly Sort[]
  limit?: number
  /** Has the last word on each reduced value. */
  finalize?: (key: Value, value: Result) => Awaitable<Final>
  /**
   * A collection to write the results to, in one transaction. A name replaces its documents, `merge` replaces
   * only those with the same key, and `reduce` passes the stored value and the new one through `reduce` again.
   */
  out?: string | { merge: string } | { reduce: string }
}

export interface Reduced<V> {
  key: Value
  value: V
}

const OUT: Rule = [
  'a name, { merge: name } or { reduce: name }',
  (out) =>
    typeof out === 'string' || (isRecord(out) && ['merge', 'reduce'].includes(Object.keys(out).join())),
]

export async function mapReduce<T, Emitted, Result, Final>(
  collection: Collection<T>,
  map: (doc: T, emit: (key: Value, value: Emitted) => void) => unknown,
  reduce: (key: Value, values: Emitted[]) => Awaitable<Result>,
  options: MapReduceOptions<T, Result, Final>,
): Promise<Reduced<Final>[]> {
  checkArgument('map', map, FUNCTION)
  checkArgument('reduce', reduce, FUNCTION)
  checkOptions('mapReduce', options, {
    filter: undefined,
    sort: undefined,
    limit: undefined,
    finalize: FUNCTION,
    out: OUT,
  })
  const {
    filter,
    sort = [],
    limit = Infinity,
    finalize = (_, value) => value as unknown as Final,
    out,
  } = options

  const groups = new Map<string, { key: Value; values: Emitted[] }>()
  const emit = (emitted: Value | undefined, value: Emitted) => {
    const key = toValue(emitted ?? null, ['key'])
    const name = canonical(key)
    if (!groups.has(name)) groups.set(name, { key, values: [] })
    groups.get(name)!.values.push(value)
  }
  const query = collection.find(filter).sort(...[sort].flat())
  for await (const doc of query.limit(limit)) await map(doc, emit)

  const finish = async (stored?: (key: Value) => Promise<Emitted | undefined>) => {
    const results: Reduced<Final>[] = []
    for (const { key, values } of [...groups.values()].sort((a, b) => compare(a.key, b.key))) {
      let value = await reduce(key, values)
      const earlier = await stored?.(key)
      if (earlier !== undefined) value = await reduce(key, [earlier, value as unknown as Emitted])
      results.push({ key, value: await finalize(key, value) })
    }
    return results
  }
  if (out === undefined) return finish()

  const [mode, name] = typeof out === 'string' ? ['replace', out] : Object.entries(out)[0]!
  return collection.database.transaction(async (db) => {
    const output = db.collection(name)
    const stored = async (key: Value) => (await output.get(idFor(key)))?.value as Emitted | undefined
    const results = await finish(mode === 'reduce' ? stored : undefined)
    if (mode === 'replace') await output.deleteMany({})
    for (const result of results) await output.put({ [output.primaryKey]: idFor(result.key), ...result })
    return results
  })
}

/** The key itself where it can be an id. `$` sets the others apart from strings that spell them. */
function idFor(key: Value): string | number {
  return isId(key) && !String(key).startsWith('$') ? key : `$${canonical(key)}`
}
