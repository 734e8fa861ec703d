import { canonical } from './codec.js'
import { typeOf, type Doc, type Value } from './values.js'

const RANK = { null: 0, number: 1, string: 2, object: 3, array: 4, boolean: 5, date: 6 }

/** The one order of all values: by type as MongoDB ranks them, then within the type. */
export function compare(a: Value | undefined, b: Value | undefined): number {
  if (a === b) return 0
  const type = typeOf(a)
  const rank = RANK[type] - RANK[typeOf(b)]
  if (rank !== 0 || type === 'null') return rank
  if (type === 'string') return compareText(a as string, b as string)
  if (type === 'array') return compareLists(a as Value[], b as Value[])
  if (type === 'object') return compareLists(entriesOf(a as Doc), entriesOf(b as Doc))
  return Number(a) - Number(b)
}

/** The order of an object's fields does not count, and a missing value equals `null`. */
export function equal(a: Value | undefined, b: Value | undefined): boolean {
  return compare(a, b) === 0
}

/** Each different value once, in the order of first appearance. */
export function distinct(values: Value[]): Value[] {
  const [primitives, composites] = [new Set<Value>(), new Set<Value>()]
  return values.filter((value) => {
    const isComposite = typeof value === 'object' && value !== null
    const [seen, key] = isComposite ? [composites, canonical(value)] : [primitives, value]
    return !seen.has(key) && seen.add(key)
  })
}

/** By code point, which is the order of UTF-8 bytes. `<` would put U+FF5E after an emoji. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length)
  for (let index = 0; index < length; index++) {
    if (a.charCodeAt(index) !== b.charCodeAt(index)) return a.codePointAt(index)! - b.codePointAt(index)!
  }
  return a.length - b.length
}

function compareLists(a: Value[], b: Value[]): number {
  const length = Math.min(a.length, b.length)
  for (let index = 0; index < length; index++) {
    const order = compare(a[index], b[index])
    if (order !== 0) return order
  }
  return a.length - b.length
}

function entriesOf(doc: Doc): Value[] {
  return Object.entries(doc).sort(([a], [b]) => compareText(a, b))
}
