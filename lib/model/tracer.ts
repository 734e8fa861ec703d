import { walk } from '../query/condition.js'
import type { Explanation, StoreQuery } from '../store/store.js'
import type { DatabaseOptions } from './options.js'

/** A message on the diagnostics channel `waypost:query`, published in the caller's async context when a call ends. */
export interface QueryTrace {
  collection: string
  /** The method that was called, such as `'find'` or `'updateMany'`. */
  operation: string
  /** As the caller wrote it. */
  filter?: unknown
  /** From `performance.now()`. */
  start: number
  /** In milliseconds. */
  duration: number
  /** How many documents were read, written or counted. */
  rows: number
  error?: unknown
  /** The hidden attributes of the collection's Resource, whose values a tool should not keep. */
  hidden?: readonly string[]
  /** Asks the store how it runs the query. Absent for a call that selects nothing, such as an insert. */
  explain?(): Promise<Explanation>
  /** How many documents the store may read for want of an index: the collection's size, or 0. Present with `explain`. */
  scanSize?(): Promise<number>
}

const channel = globalThis.process?.getBuiltinModule?.('node:diagnostics_channel').channel('waypost:query')

/** Tells the diagnostics channel of every call, and the log of slow ones. */
export class Tracer {
  constructor(private readonly options: DatabaseOptions) {}

  get active(): boolean {
    const { log } = this.options
    return channel?.hasSubscribers === true || (log !== undefined && log.isLevelEnabled?.('debug') !== false)
  }

  publish(trace: QueryTrace, query: StoreQuery | undefined): void {
    channel?.publish(trace)
    const { log, slowQueryMs = 100 } = this.options
    if (!log || trace.duration < slowQueryMs) return
    const { collection, operation, duration, rows } = trace
    // Fields but no values, which may be secrets.
    const where = query
      ? [...walk(query.where)].flatMap((part) => ('path' in part ? part.path.join('.') : []))
      : []
    const sort = query?.sort.map(({ path }) => path.join('.')) ?? []
    log.debug({ collection, operation, duration, rows, where: [...new Set(where)], sort }, 'Slow query')
  }
}
