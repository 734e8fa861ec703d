import { randomUUID } from 'node:crypto'
import type { Path } from '../../query/path.js'
import type { IndexDefinition } from '../store.js'
import { digest, keyWidth } from './keys.js'

export interface IndexField {
  path: Path
  descending: boolean
  /** Some document has had no value here, or several: an array was on the path. */
  many?: boolean
  /** Some document has had a coarse key here. */
  coarse?: boolean
}

/** An index as the catalog keeps it. */
export interface StoredIndex extends Pick<IndexDefinition, 'name' | 'kind' | 'version'> {
  unique: boolean
  fields: readonly IndexField[]
}

export interface Index extends StoredIndex {
  table: string
  width: number
}

/** All that is needed to write statements for a collection. */
export interface Layout {
  name: string
  table: string
  primaryKey: string
  indexes: readonly Index[]
  /** Changes whenever `indexes` does. */
  revision: string
}

/** Hashed, so that no name becomes SQL, and neither its length nor its case matters to the database. */
export function tableOf(collection: string): string {
  return `waypost_${digest(collection, 20)}`
}

export function indexOf(collectionTable: string, stored: StoredIndex): Index {
  const { name, kind, unique, fields, version } = stored
  const identity = [name, kind, unique, fields.map((field) => [field.path, field.descending]), version]
  return {
    name,
    kind,
    unique,
    fields,
    version,
    table: `${collectionTable}_${digest(JSON.stringify(identity), 16)}`,
    width: keyWidth(kind === 'values' ? fields.length : 1),
  }
}

export function indexFor(collectionTable: string, definition: IndexDefinition): Index {
  const fields = definition.fields.map(({ path, descending = false }) => ({ path, descending }))
  return indexOf(collectionTable, { ...definition, unique: definition.unique ?? false, fields })
}

export function definitionOf({ name, kind, unique, fields, version }: Index): IndexDefinition {
  return {
    name,
    kind,
    unique,
    fields: fields.map(({ path, descending }) => ({ path: [...path], descending })),
    ...(version !== undefined && { version }),
  }
}

export function withIndexes(layout: Omit<Layout, 'indexes' | 'revision'>, indexes: readonly Index[]): Layout {
  return { ...layout, indexes, revision: randomUUID() }
}

export function samePath(a: Path, b: Path): boolean {
  return a.length === b.length && a.every((name, step) => name === b[step])
}
