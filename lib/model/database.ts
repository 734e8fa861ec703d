import type { Doc } from '../query/values.js'
import type { Session, StoreStatus } from '../store/store.js'
import { WaypostError } from '../support/errors.js'
import type { Awaitable } from '../support/thenable.js'
import { Collection } from './collection.js'
import type { Engine } from './engine.js'
import { checkArgument, checkCollection, FUNCTION, NAME, type CollectionOptions } from './options.js'
import { Source, type Scope } from './source.js'
import type { Transaction } from './transaction.js'
import type { Stored } from './types.js'

export interface DatabaseStatus extends StoreStatus {
  collections: { name: string; documents: number; indexes: string[] }[]
}

type Bindable = Record<symbol, { bind(db: Database): Promise<unknown> } | undefined>

const RESOURCE = Symbol.for('waypost.resource')

const scopes = new WeakMap<Database, Scope>()

/** An open database. Get one from `openDatabase`. */
export class Database {
  readonly #scope: Scope
  readonly #handles: Map<string, { source: Source; collection: unknown }>

  constructor(engine: Engine, inside?: { database: Database; transaction: Transaction }) {
    this.#handles = inside ? inside.database.#handles : new Map()
    this.#scope = {
      engine,
      database: this,
      pinned: inside?.transaction,
      within: (transaction) =>
        engine.context ? this.#scope : new Database(engine, { database: this, transaction }).#scope,
    }
    scopes.set(this, this.#scope)
  }

  /**
   * A collection, which comes to exist with its first write. Without options, this gives the first handle that
   * was made for the name, with its options and plugins; with options, a new one.
   */
  collection<T extends object = Doc>(name: string, options?: CollectionOptions<T>): Collection<Stored<T>> {
    const first = this.#handles.get(name)
    if (first && options === undefined) {
      const isOurs = first.source.scope === this.#scope
      return isOurs
        ? (first.collection as Collection<Stored<T>>)
        : new Collection(first.source.in(this.#scope))
    }
    const source = sourceFor(this, name, options)
    const collection = new Collection<Stored<T>>(source)
    if (!first) this.#handles.set(name, { source, collection })
    return collection
  }

  /** The names of the collections that exist, sorted. */
  async collections(): Promise<string[]> {
    return sessionOf(this).collections()
  }

  /**
   * Commits when `work` resolves, and rolls back when it rejects. Every call made in it joins, and transactions
   * nest. In a browser only calls through the database that `work` is given join.
   */
  async transaction<T>(work: (db: Database) => Awaitable<T>): Promise<T> {
    checkArgument('A transaction', work, FUNCTION)
    const scope = this.#scope
    return scope.engine.transaction(scope.pinned, (transaction) => work(scope.within(transaction).database))
  }

  /** Runs `work` while no other caller, in any process, holds the lock of this name. It is not re-entrant. */
  async lock<T>(name: string, work: () => Awaitable<T>): Promise<T> {
    checkArgument("A lock's name", name, NAME)
    return this.#scope.engine.store.lock(name, async () => work())
  }

  /** Binds Resource classes to this database, and builds their indexes. */
  async register(...resources: object[]): Promise<void> {
    for (const resource of resources) {
      const binding = (resource as Bindable | undefined)?.[RESOURCE]
      checkArgument('The argument of register', resource, ['a Resource class', () => binding !== undefined])
      await binding!.bind(this)
    }
  }

  /** The store, and the size of each collection. Rejects when the database cannot be reached. */
  async status(): Promise<DatabaseStatus> {
    const status: DatabaseStatus = { ...(await this.#scope.engine.store.status()), collections: [] }
    for (const name of await this.collections()) {
      const description = await sessionOf(this).collection({ name, primaryKey: 'id' }).describe()
      if (!description) continue
      const documents = await separateCollection(this, name, { primaryKey: description.primaryKey }).count()
      status.collections.push({
        name,
        documents,
        indexes: description.indexes.map((index) => index.name).sort(),
      })
    }
    return status
  }

  /** Writes a consistent copy to a SQLite file, while the database stays in use. */
  async backup(file: string): Promise<void> {
    const { store } = this.#scope.engine
    if (store.backup) return store.backup(file)
    throw new WaypostError(
      'DATABASE_NO_BACKUP',
      `The ${(await store.status()).store} store makes no backups. Use copyDatabase to copy it into another database.`,
    )
  }

  /** Stops live queries, finishes the writes that were accepted, and lets go of the store. */
  async close(): Promise<void> {
    const { engine, pinned } = this.#scope
    if (!engine.current(pinned)) return engine.close()
    throw new WaypostError(
      'DATABASE_CLOSED_IN_TRANSACTION',
      'close() would wait for the transaction that called it.',
    )
  }
}

/** A handle that `db.collection(name)` never gives out, so that its options and plugins stay its own. */
export function separateCollection<T extends object = Doc>(
  db: Database,
  name: string,
  options?: CollectionOptions<T>,
): Collection<Stored<T>> {
  return new Collection(sourceFor(db, name, options))
}

/** The store, or its open transaction: for code that works below documents' checks, hooks and events. */
export function sessionOf(db: Database): Session {
  const { engine, pinned } = scopes.get(db)!
  return engine.session(pinned)
}

function sourceFor(db: Database, name: string, options: CollectionOptions<unknown> = {}): Source {
  checkCollection(name, options)
  return new Source(scopes.get(db)!, name, { ...options })
}
