import { compare } from './compare.js'
import { InvalidQueryError } from './errors.js'
import { membersAt, parsePath, type Path } from './path.js'
import { describe, isRecord, type Doc, type Value } from './values.js'

export interface SortKey {
  path: Path
  descending: boolean
}

/** `'name'`, `'-age'`, or `{ name: 1, age: -1 }`. */
export type Sort = string | Record<string, 1 | -1 | 'asc' | 'desc'>

const DESCENDING = new Map([
  ['1', false],
  ['asc', false],
  ['-1', true],
  ['desc', true],
])

export function parseSort(sorts: readonly unknown[]): SortKey[] {
  const keys: SortKey[] = []
  for (const sort of sorts) {
    if (typeof sort === 'string') {
      const descending = sort[0] === '-'
      keys.push({ path: parsePath(descending ? sort.slice(1) : sort), descending })
    } else if (isRecord(sort)) {
      for (const [field, direction] of Object.entries(sort)) keys.push(directedKey(field, direction))
    } else {
      throw new InvalidQueryError(`Sort by 'field', '-field' or { field: -1 }, not ${describe(sort)}.`)
    }
  }
  return keys
}

function directedKey(field: string, direction: unknown): SortKey {
  const descending =
    typeof direction === 'object' ? undefined : DESCENDING.get(String(direction).toLowerCase())
  if (descending === undefined) throw new InvalidQueryError(`Sort '${field}' by 1, -1, 'asc' or 'desc'.`)
  return { path: parsePath(field), descending }
}

/** What a document sorts by. An array counts as its first member in the direction of the sort; `[]` as null. */
export function sortValue(doc: Doc, { path, descending }: SortKey): Value {
  const members = membersAt(doc, path)
  let first = members[0]
  for (let index = 1; index < members.length; index++) {
    if (compare(members[index], first) < 0 !== descending) first = members[index]
  }
  return first ?? null
}
