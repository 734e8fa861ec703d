import type { Id } from '../../query/values.js'
import type { IndexDefinition } from '../store.js'

/** The version of the stored format, which is also the IndexedDB database's own version. */
export const FORMAT = 1

export const OBJECT_STORES = ['collections', 'documents', 'commits']

/** A tab that is further behind than this reads everything again. */
export const COMMITS_KEPT = 1000

/** A record of `collections`. */
export interface Head {
  name: string
  primaryKey: string
  lastId: number
  lastSeq: number
  indexes: Omit<IndexDefinition, 'terms'>[]
}

/** A record of `documents`. */
export interface StoredRow {
  collection: string
  id: Id
  seq: number
  json: string
}

/** A record of `commits`. */
export interface Commit {
  revision: number
  /** Without `ids`, the collection was made or dropped. */
  touched: { name: string; ids?: Id[] }[]
}

export function createObjectStores(database: IDBDatabase): void {
  database.createObjectStore('collections', { keyPath: 'name' })
  database.createObjectStore('documents', { keyPath: ['collection', 'id'] })
  database.createObjectStore('commits', { keyPath: 'revision' })
}

/** The keys of all of a collection's documents: a list sorts after every number and string. */
export function documentsOf(collection: string): IDBKeyRange {
  return IDBKeyRange.bound([collection], [collection, []])
}
