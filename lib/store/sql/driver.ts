import type { Awaitable } from '../../support/thenable.js'
import type { Id } from '../../query/values.js'
import type { Store } from '../store.js'
import type { Dialect } from './dialect.js'
import type { Sql } from './fragment.js'

export interface Queryable {
  rows<Columns extends unknown[]>(statement: Sql): Awaitable<Columns[]>
  /** The first column of the first row. */
  value<T>(statement: Sql): Awaitable<T | undefined>
  /** A single column of integers, without the cost of a list for each row. */
  integers(statement: Sql): Awaitable<number[]>
  /** Visits the rows of one snapshot, a few in memory at a time, until `visit` returns false. */
  scan<Columns extends unknown[]>(statement: Sql, visit: (row: Columns) => boolean): Awaitable<void>
}

/** A connection with a transaction open. `commit` and `rollback` give it back, even when they fail. */
export interface Connection extends Queryable {
  run(statement: Sql): Awaitable<void>
  /** Runs one of the dialect's statements for many rows. */
  runForRows(text: string, rows: readonly unknown[][]): Awaitable<void>
  /** The last step before `commit`: lets other processes hear of it. */
  announce(commits: readonly Commit[]): Awaitable<void>
  commit(): Awaitable<void>
  rollback(): Awaitable<void>
}

/** What one transaction did to one collection. */
export interface Commit {
  collection: string
  /** `undefined` when there are too many to list. */
  ids: readonly Id[] | undefined
  /** The collection's version before and after; 0 when it does not exist. */
  from: number
  to: number
}

/** All that differs between databases, apart from their SQL. */
export interface Driver extends Required<Pick<Store, 'lock' | 'listen' | 'status' | 'backup' | 'close'>> {
  readonly dialect: Dialect
  /** Sees only what is committed. */
  readonly reader: Queryable
  /** How long to wait for a lock, in milliseconds. */
  readonly timeout: number
  /** Whether different collections can be written at the same time. */
  readonly parallelWrites: boolean
  /**
   * `several` is for a transaction that may lock more than one collection. Only one of those runs at a time, and
   * the others hold a single lock each, so nothing can deadlock.
   */
  begin(collections: 'one' | 'several'): Promise<Connection>
}
