import type { Doc, Id } from '../../query/values.js'
import type { RemoteCollection } from '../../store/remote/remote-collection.js'
import type { FieldType } from '../../store/store.js'
import type { Collection } from '../collection.js'
import { separateCollection, type Database } from '../database.js'
import { HAS_ASYNC_CONTEXT } from '../engine.js'
import { partsOf } from '../query.js'
import type { Source } from '../source.js'
import type { Transaction } from '../transaction.js'
import type { AttributeKind } from './attribute.js'
import { castKey } from './cast-fields.js'
import { gapFilter, hasGap, type Default } from './defaults.js'
import type { Definition } from './definition.js'

const FIELD_TYPES: Partial<Record<AttributeKind, FieldType>> = {
  string: 'string',
  text: 'string',
  integer: 'number',
  number: 'number',
  boolean: 'boolean',
  date: 'date',
  list: 'array',
  object: 'object',
}

const BATCH = 500

/** Where a Resource's records are kept. */
export class Binding {
  readonly collection: Collection
  /** Writes through this handle touch neither `updatedAt` nor `version`. */
  private readonly unstamped: Collection
  /** Set on a remote database, where each call is one request and the server does the rest. */
  readonly remote: RemoteCollection | undefined
  private readonly source: Source
  private readonly gapless = new Set<Default>()
  private readonly varying: Default[]

  constructor(
    readonly db: Database,
    private readonly definition: Definition,
  ) {
    const { name, primaryKey, ids, timestamps, versioned } = definition
    const [key, types] = [definition.attributes.get(primaryKey)!, typesOf(definition)]
    this.collection = separateCollection(db, name, {
      primaryKey,
      // As the declared type, which is what `get` looks for.
      ids: typeof ids === 'function' ? (doc) => castKey(key, (ids as (doc: Doc) => Id)(doc)) as Id : ids,
      timestamps,
      versioned,
      types,
    }) as unknown as Collection
    this.unstamped = separateCollection(db, name, { primaryKey, types }) as unknown as Collection
    this.source = partsOf(this.collection.find()).source
    const { engine, committed } = this.source
    engine.hidden.set(
      name,
      [...definition.attributes.values()].flatMap((one) => (one.hidden ? one.name : [])),
    )
    this.remote = engine.store.remote && (committed as RemoteCollection)
    this.varying = this.remote ? [] : definition.defaults.filter(({ varies }) => varies)
  }

  /** The transaction that a call made now would join. */
  get transaction(): Transaction | undefined {
    return this.source.transaction
  }

  /** The hidden attributes of whichever Resource has this collection of the database. */
  hiddenIn(collection: string): readonly string[] {
    return this.source.engine.hidden.get(collection) ?? []
  }

  /** Runs `work` in a transaction. Not in a browser, where its calls could not join one and would wait for ever. */
  atomically<T>(work: () => Promise<T>): Promise<T> {
    return HAS_ASYNC_CONTEXT || this.remote ? this.db.transaction(work) : work()
  }

  get(id: Id): Promise<Doc | undefined> {
    const found = this.collection.get(id)
    return this.varying.length > 0 ? found.then((doc) => doc && this.pin(doc)) : found
  }

  /** The ids of the documents that a filter selects, without holding the documents themselves. */
  async idsOf(filter: Doc): Promise<Id[]> {
    const ids: Id[] = []
    for await (const doc of this.collection.find(filter)) ids.push(doc[this.definition.primaryKey] as Id)
    return ids
  }

  /** Stores these defaults wherever they are missing, since a database cannot sort by what it does not hold. */
  async fillGaps(defaults: readonly Default[]): Promise<void> {
    for (const fallback of this.remote ? [] : defaults) {
      if (this.gapless.has(fallback)) continue
      const ids = await this.idsOf(gapFilter(fallback) as Doc)
      // Not remembered in a transaction, which may yet undo the writes that closed the gaps.
      if (ids.length === 0 && !this.transaction) this.gapless.add(fallback)
      const size = fallback.varies ? 1 : BATCH
      for (let start = 0; start < ids.length; start += size) {
        await this.fill(fallback, ids.slice(start, start + size))
      }
    }
  }

  /** A default that is new each time is stored when it is first read, so that the record goes on reading the same. */
  pinDefaults(docs: Doc[]): Doc[] | Promise<Doc[]> {
    if (!this.varying.some((fallback) => docs.some((doc) => hasGap(doc, fallback)))) return docs
    return Promise.all(docs.map((doc) => this.pin(doc)))
  }

  private async pin(doc: Doc): Promise<Doc> {
    const id = doc[this.definition.primaryKey] as Id
    const missing = this.varying.filter((fallback) => hasGap(doc, fallback))
    for (const fallback of missing) await this.fill(fallback, [id])
    return (missing.length > 0 && (await this.unstamped.get(id))) || doc
  }

  private fill(fallback: Default, ids: unknown[]): Promise<number> {
    const filter = { ...gapFilter(fallback), [this.definition.primaryKey]: { $in: ids } }
    return this.unstamped.updateMany(filter as Doc, { $set: { [fallback.field]: fallback.make() } })
  }
}

function typesOf({ attributes }: Definition): Record<string, FieldType> {
  const types: Record<string, FieldType> = {}
  for (const { name, kind, choices } of attributes.values()) {
    const type = choices?.every((choice) => typeof choice === 'string') ? 'string' : FIELD_TYPES[kind]
    if (type) types[name] = type
  }
  return types
}
