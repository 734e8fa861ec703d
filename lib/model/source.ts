import { ALL, NONE, type Condition } from '../query/condition.js'
import { isId } from '../query/document.js'
import { InvalidQueryError } from '../query/errors.js'
import { describe, type Doc, type Id } from '../query/values.js'
import type { CollectionSchema, StoreCollection, StoreQuery } from '../store/store.js'
import type { Awaitable } from '../support/thenable.js'
import type { Database } from './database.js'
import type { Engine } from './engine.js'
import type { CollectionOptions } from './options.js'
import { timestamps, versioned, type Plugin } from './plugins.js'
import type { Transaction } from './transaction.js'

/** A handle on a database: the application's own or, in a browser, the one that a transaction gives out. */
export interface Scope {
  engine: Engine
  database: Database
  pinned?: Transaction
  /** The scope whose calls join this transaction. */
  within(transaction: Transaction): Scope
}

/** A call, as it is traced. */
export interface Call {
  operation: string
  filter?: unknown
  query?: StoreQuery
}

/** A collection's settings and its way to the store, shared by its queries and its writes. */
export class Source {
  readonly engine: Engine
  readonly schema: CollectionSchema
  private root: StoreCollection | undefined

  constructor(
    readonly scope: Scope,
    name: string,
    readonly options: CollectionOptions<unknown>,
    readonly plugins: Plugin[] = [
      ...(options.versioned ? [versioned(name)] : []),
      ...(options.timestamps ? [timestamps] : []),
    ],
  ) {
    this.engine = scope.engine
    this.schema = { name, primaryKey: options.primaryKey ?? 'id', types: options.types }
  }

  get transaction(): Transaction | undefined {
    return this.engine.current(this.scope.pinned)
  }

  /** Where a call made now runs. */
  get storage(): StoreCollection {
    return this.transaction?.session!.collection(this.schema) ?? this.committed
  }

  /** Where a write made now runs. */
  get writable(): StoreCollection {
    this.engine.refuseStraggler(this.scope.pinned)
    return this.storage
  }

  get committed(): StoreCollection {
    const { store } = this.engine
    return (this.root ??= store.collection(this.schema))
  }

  in(scope: Scope): Source {
    return scope === this.scope ? this : new Source(scope, this.schema.name, this.options, this.plugins)
  }

  atomically<T>(work: (source: Source) => Awaitable<T>): Promise<T> {
    return this.engine.transaction(this.scope.pinned, (transaction) =>
      work(this.in(this.scope.within(transaction))),
    )
  }

  idOf(doc: Doc): Id {
    return doc[this.schema.primaryKey] as Id
  }

  byId(id: unknown): StoreQuery {
    const where: Condition = isPossibleId(id) ? { op: 'eq', path: [this.schema.primaryKey], value: id } : NONE
    return { where, sort: [], skip: 0, limit: 1 }
  }

  /** What the caller is handed for a document. */
  present<T>(doc: Doc): T {
    return (this.options.factory ? this.options.factory(doc) : doc) as T
  }

  trace<T>(call: Call, work: () => Promise<T>): Promise<T> {
    return this.engine.tracer.active ? this.timed(call, work) : work()
  }

  /** Tells the tracer of a call that has ended. */
  traced(
    { operation, filter, query }: Call,
    start: number,
    outcome: { rows: number; error?: unknown },
  ): void {
    const duration = performance.now() - start
    const { tracer } = this.engine
    const collection = this.schema.name
    const explain = query && (async () => this.committed.explain(query))
    const scanSize = query && (() => this.scanSize(operation, query))
    const hidden = this.engine.hidden.get(collection)
    tracer.publish(
      { collection, operation, filter, start, duration, ...outcome, hidden, explain, scanSize },
      query,
    )
  }

  private async scanSize(operation: string, query: StoreQuery): Promise<number> {
    const { where, sort, limit } = query
    const stopsEarly = operation === 'count' || (sort.length === 0 && limit !== undefined)
    if (where === NONE || (where === ALL && stopsEarly) || (await this.committed.explain(query)).index)
      return 0
    return this.committed.count({ where: ALL, sort: [], skip: 0 })
  }

  private async timed<T>(call: Call, work: () => Promise<T>): Promise<T> {
    const start = performance.now()
    let result: T
    try {
      result = await work()
    } catch (error) {
      this.traced(call, start, { rows: 0, error })
      throw error
    }
    const rows = Array.isArray(result)
      ? result.length
      : typeof result === 'number'
        ? result
        : Number(Boolean(result))
    this.traced(call, start, { rows })
    return result
  }
}

/** False for an id that no document can have, such as `NaN`. Throws for what is plainly no id at all. */
export function isPossibleId(id: unknown): id is Id {
  if (typeof id === 'string' || typeof id === 'number' || id === null) return isId(id)
  throw new InvalidQueryError(`An id is a string or an integer, not ${describe(id)}.`)
}
