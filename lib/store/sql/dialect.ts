import type { ValueType } from '../../query/values.js'
import type { Sql } from './fragment.js'

export type Scalar = null | boolean | number | string | Date

export interface Column {
  name: string
  type: 'integer' | 'text' | 'words'
}

/** A place in a row's JSON, where there may be nothing. Its tests are NULL or false when they do not hold. */
export interface JsonNode {
  field(name: string): JsonNode
  member(index: number): JsonNode
  readonly exists: Sql
  is(type: ValueType): Sql
  /** What `is` for 'object' tests, and for 'date' too. */
  readonly isJsonObject: Sql
  /** The value, or NULL when it has another type. Text compares by code point. */
  as(type: 'number' | 'string' | 'boolean'): Sql
  /** NULL or 0 unless it is an array. */
  readonly length: Sql
  /** Whether it is an array with a member that passes. */
  some(test: (member: JsonNode) => Sql): Sql
}

/** The SQL that SQLite and PostgreSQL do not share. Table names are always of our own making. */
export interface Dialect {
  /** The name as statements must spell it. */
  table(name: string): string
  /** Ends the definition of a table that is only ever read through its primary key. */
  readonly clustered: string
  createDocuments(table: string): string[]
  /** A table of keys that order by code point, then `seq`, with a B-tree over all its columns. */
  createEntries(table: string, keys: readonly { name: string; descending: boolean }[]): string[]
  /** What to put before the statement that reads a collection's catalog row, to lock out other writers. */
  lockCollection(table: string): string
  /** What to run once a table has been filled. */
  analyze(table: string): string[]

  /** For `runForRows`. */
  insertRows(table: string, columns: readonly Column[]): string
  deleteRows(table: string, columns: readonly Column[]): string
  /** Takes rows of `[doc, seq]`. */
  rewriteDocuments(table: string): string

  /** The document in the row named `d`. */
  readonly document: JsonNode
  /** A parameter that compares with `JsonNode.as('number')`. */
  number(value: number): Sql
  /** One parameter, however long the list. 'number' is for `JsonNode.as('number')`. */
  oneOf(subject: Sql, type: 'integer' | 'number' | 'text', values: readonly (number | string)[]): Sql

  readonly search: {
    create(table: string): string[]
    /** The column that holds the document's `seq`. */
    readonly seq: string
    /** What goes in the `words` column. */
    vector(words: readonly string[]): string
    /** For the row named `i`. The best match has the lowest rank. */
    match(words: readonly string[]): { test: Sql; rank: Sql }
  }

  explain(statement: Sql): Sql
}
