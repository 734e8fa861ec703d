import type { Path } from '../query/path.js'
import type { Row, Selection } from '../query/selection.js'
import type { Doc, Id, Value } from '../query/values.js'

/** Opens the store that a URL names. Pass one to `registerStore`. */
export type OpenStore = (url: string, options: StoreOptions) => Promise<Store>

export interface StoreOptions {
  /** The folder that a relative file name starts from. The working directory by default. */
  root?: string
  /** For a remote database: sent with every request. A function is asked each time. */
  headers?: Record<string, string> | (() => Record<string, string> | Promise<Record<string, string>>)
  /** For a remote database: `'include'` sends cookies to another origin too. */
  credentials?: 'same-origin' | 'include' | 'omit'
  /** For a remote database: milliseconds that one request may take. 15,000 by default, and 0 is no limit. */
  timeLimit?: number
  /** For a remote database: how often a read is repeated after a passing failure. 3 by default. */
  retries?: number
  /** For a remote database: where the collections are whose path is not their name. */
  paths?: Record<string, string | { collection: string; member: string }>
}

/** Where calls run: on the store itself, each committed when it resolves, or in one of its transactions. */
export interface Session {
  /** Cheap, and does no I/O. A collection that was never written to reads as empty. */
  collection(schema: CollectionSchema): StoreCollection
  /** The names of the collections that exist, sorted. */
  collections(): Promise<string[]>
  /**
   * Commits when `work` resolves and rolls back when it rejects. Transactions run one after another, across
   * processes too. Calls on other sessions never see an open one: their reads go on, and their writes may wait.
   * On a transaction's own session this nests, and calls on the outer session wait until the inner one ends.
   */
  transaction<T>(work: (session: Session) => Promise<T>): Promise<T>
}

/** Keeps documents. It is given valid documents and normalised filters, and returns the caller's own copies. */
export interface Store extends Session {
  /** The documents are behind an app's routes, which validate them, run hooks and include relations. */
  readonly remote?: true
  /** Runs `work` while nobody else holds the lock of this name, in any process. Not re-entrant. */
  lock<T>(name: string, work: () => Promise<T>): Promise<T>
  /**
   * Reports commits to a collection made through other stores on the same database, from when it resolves until
   * the returned function is called. `ids` is `undefined` when anything may have changed. It may report too much.
   */
  listen?(collection: string, listener: (ids: Id[] | undefined) => void): Promise<() => void>
  /** Rejects when the database cannot be reached. */
  status(): Promise<StoreStatus>
  /** Writes a consistent copy to a SQLite file while the store stays in use. */
  backup?(file: string): Promise<void>
  /** Finishes the writes that were accepted, then lets go of everything. */
  close(): Promise<void>
}

export interface CollectionSchema {
  name: string
  primaryKey: string
  /** Declared types by dotted path. Only a hint: stored documents may disagree, and answers never depend on it. */
  types?: Readonly<Record<string, FieldType>>
}

export type FieldType = 'string' | 'number' | 'boolean' | 'date' | 'array' | 'object'

export interface StoreCollection {
  get(id: Id): Promise<Doc | undefined>
  find(query: StoreQuery): Promise<Row[]>
  /** What `find` gives, in bounded memory. The caller may write, or stop early, while it iterates. */
  stream(query: StoreQuery): AsyncIterable<Row>
  /** How many rows `find` would give. */
  count(query: StoreQuery): Promise<number>
  explain(query: StoreQuery): Promise<Explanation>
  /** For a store that pages elsewhere. It may use a smaller size than it is asked for. */
  page?(query: StoreQuery, number: number, size: number): Promise<StorePage>
  /** For a store that is told of changes to a result: gives it whole each time, until the returned function is called. */
  observe?(query: StoreQuery, listener: ResultListener): () => void

  /** All or nothing. A document with no id gets the next integer; one with an integer id moves the counter past it. */
  insert(docs: Doc[]): Promise<Doc[]>
  /** Reads and rewrites what the query selects as one step: all or nothing, and atomic across processes. */
  update(query: StoreQuery, update: Update): Promise<Written[]>
  /** Resolves to the documents that were removed. */
  delete(query: StoreQuery): Promise<Doc[]>
  /** Removes the documents, the indexes and the id counter. */
  drop(): Promise<void>

  /** Builds the index, unless one of that name has the same definition. One with another definition is replaced. */
  ensureIndex(index: IndexDefinition): Promise<void>
  dropIndex(name: string): Promise<void>
  /** What a copy of the collection needs besides its documents; `undefined` when it does not exist. Ignores `primaryKey`. */
  describe(): Promise<CollectionDescription | undefined>
  /** Makes the collection if need be, and raises its id counter to at least `lastId`. */
  reserveIds(lastId: number): Promise<void>
}

export interface StorePage {
  docs: Doc[]
  size: number
  total: number
}

export interface ResultListener {
  /** The documents are shared, and not the listener's to change. */
  result(docs: readonly Doc[]): void
  error(error: unknown): void
}

export interface StoreQuery extends Selection {
  /** Relations to bring with each document. Only a remote store is given any. */
  include?: readonly string[]
  /** Only documents whose search index has all these words (from `words()`). With no sort, best match first. */
  search?: readonly string[]
  /** Only documents for which the `terms` function of this index gave at least one of these keys. */
  terms?: { index: string; keys: readonly Value[] }
}

export interface Update {
  /** The document to store in place of `doc`, with the same id. Changes nothing else, as it may be called again. */
  apply(doc: Doc): Doc
  /** The document to insert when nothing is selected. */
  upsert?(): Doc
  /** The operators behind `apply`, for a store that has them applied elsewhere. */
  changes?: Doc
}

export interface Written {
  doc: Doc
  /** Absent when the document was inserted. */
  previous?: Doc
}

export interface IndexDefinition {
  /** Unique within the collection. */
  name: string
  /** `values` serves filters and sorts, `terms` serves `StoreQuery.terms`, and `search` (one at most) `StoreQuery.search`. */
  kind: 'values' | 'terms' | 'search'
  fields: readonly { path: Path; descending?: boolean }[]
  /** No two documents share a key. A key with a null or missing part never conflicts. */
  unique?: boolean
  /**
   * The keys of a document in a `terms` index. Functions are not stored: documents that are written where it is
   * not known are indexed by the next `ensureIndex` or lookup that has it.
   */
  terms?(doc: Doc): readonly Value[] | Promise<readonly Value[]>
  /** Stands for `terms` when definitions are compared: change it to have the index built again. */
  version?: string
}

export interface CollectionDescription {
  /** As it was when the collection was made. */
  primaryKey: string
  lastId: number
  indexes: IndexDefinition[]
}

export interface Explanation {
  sql?: string
  parameters?: unknown[]
  /** The name of the index that is read. */
  index?: string
  /** The database's own account of the statement. */
  plan?: string[]
  /** What is done in JavaScript: the operators of the filter (`'regex title'`), `'sort'` and `'limit'`. */
  leftover: string[]
}

export interface StoreStatus {
  /** The kind of store, such as `'sqlite'`. */
  store: string
  /** The file or the URL, without a password. */
  location?: string
  /** The version of the database engine. */
  version?: string
  /** The version of the stored format. */
  format?: number
  bytes?: number
}
