import { toValue } from '../query/document.js'
import { InvalidQueryError } from '../query/errors.js'
import { someAt, type Path } from '../query/path.js'
import { parseSort, type Sort } from '../query/sort.js'
import type { Doc, Value } from '../query/values.js'
import type { IndexDefinition } from '../store/store.js'
import type { Awaitable } from '../support/thenable.js'
import { BOOLEAN, checkOptions, FUNCTION, NAME } from './options.js'

export interface IndexOptions {
  /** No two documents may share a key. A key with a null or missing part clashes with nothing. */
  unique?: boolean
  /** Index the words in these fields, for `search`. A collection has one such index. */
  search?: boolean
  /** Maps the field's value to the keys that `lookup` finds the document by. It must not call the database. */
  terms?(value: Value): Awaitable<readonly Value[]>
  /** In place of the name made from the fields. */
  name?: string
}

export interface IndexDescription {
  name: string
  kind: IndexDefinition['kind']
  /** Dotted paths, with `-` before a descending one. */
  fields: string[]
  unique: boolean
}

export function defineIndex(fields: Sort | readonly Sort[], options: IndexOptions): IndexDefinition {
  checkOptions('ensureIndex', options, { unique: BOOLEAN, search: BOOLEAN, terms: FUNCTION, name: NAME })
  const { unique = false, search, terms, name } = options
  const keys = parseSort([fields].flat())
  if (keys.length === 0) throw new InvalidQueryError('An index needs at least one field.')
  if ([unique, search, terms].filter(Boolean).length > 1) {
    throw new InvalidQueryError('An index takes one of unique, search and terms. Make an index for each.')
  }
  if (name !== undefined && (search || terms)) {
    throw new InvalidQueryError(
      'A search or terms index is found by its own name, and cannot be given another.',
    )
  }
  const label = keys.map(fieldName).join()
  if (search) return { name: 'search:', kind: 'search', fields: keys }
  if (terms) {
    if (keys.length > 1) throw new InvalidQueryError('A terms index has one field. Make an index for each.')
    const { path } = keys[0]!
    return {
      name: termsIndexName(path),
      kind: 'terms',
      fields: keys,
      terms: (doc) => termsOf(doc, path, terms),
      version: String(terms),
    }
  }
  // Named apart, so that asking for a plain index never replaces a unique one.
  return { name: name ?? (unique ? `unique:${label}` : label), kind: 'values', fields: keys, unique }
}

export function describeIndex({ name, kind, fields, unique = false }: IndexDefinition): IndexDescription {
  return { name, kind, fields: fields.map(fieldName), unique }
}

export function termsIndexName(path: Path): string {
  return `terms:${path.join('.')}`
}

function fieldName({ path, descending }: IndexDefinition['fields'][number]): string {
  return (descending ? '-' : '') + path.join('.')
}

/** Stays synchronous when `terms` is, which lets a store index without opening a transaction. */
function termsOf(
  doc: Doc,
  path: Path,
  terms: NonNullable<IndexOptions['terms']>,
): Value[] | Promise<Value[]> {
  const lists: Awaitable<readonly Value[]>[] = []
  someAt(doc, path, (value) => {
    if (value !== undefined && value !== null) lists.push(terms(value))
    return false
  })
  const gather = (found: unknown[]) => {
    if (found.every(Array.isArray)) return toValue(found.flat(), path) as Value[]
    throw new InvalidQueryError(`The terms function of '${path.join('.')}' must return a list of keys.`)
  }
  return lists.every(Array.isArray) ? gather(lists) : Promise.all(lists).then(gather)
}
