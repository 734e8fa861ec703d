import { mergeDeep, parseChanges } from '../query/changes.js'
import { isId, toDocument } from '../query/document.js'
import { InvalidDocumentError, NotFoundError } from '../query/errors.js'
import { parseFilter } from '../query/filter.js'
import { toLiteral } from '../query/literal.js'
import { parsePath } from '../query/path.js'
import type { Sort } from '../query/sort.js'
import { clone, type Doc, type Id, type Value } from '../query/values.js'
import type { StoreQuery, Update } from '../store/store.js'
import type { Awaitable } from '../support/thenable.js'
import { aggregate } from './aggregate.js'
import type { Database } from './database.js'
import { onDocument, onEvent, type CollectionEvents } from './events.js'
import {
  defineIndex,
  describeIndex,
  termsIndexName,
  type IndexDescription,
  type IndexOptions,
} from './indexes.js'
import { mapReduce, type MapReduceOptions, type Reduced } from './map-reduce.js'
import { BOOLEAN, checkArgument, checkOptions } from './options.js'
import { checkPlugin, type Plugin } from './plugins.js'
import { EVERYTHING, Query } from './query.js'
import { refuseMore } from './refuse-more.js'
import { isPossibleId, type Call, type Source } from './source.js'
import type { Changes, Draft, Filter, Patch, Stored } from './types.js'
import { Writer } from './writer.js'

/** The documents of one name. A write that has resolved is committed, and results are the caller's own copies. */
export class Collection<T = Stored<Doc>> {
  readonly name: string
  readonly primaryKey: string
  readonly #source: Source
  readonly #writer: Writer
  readonly #all: Query<T>

  constructor(source: Source) {
    this.name = source.schema.name
    this.primaryKey = source.schema.primaryKey
    this.#source = source
    this.#writer = new Writer(source)
    this.#all = new Query(source)
  }

  get database(): Database {
    return this.#source.scope.database
  }

  /** The document with this id, or `undefined`. `'5'` and `5` are different ids. */
  async get(id: Id): Promise<T | undefined> {
    if (!isPossibleId(id)) return undefined
    const source = this.#source
    const doc = await (source.engine.tracer.active
      ? source.trace(this.#byId('get', id), () => source.storage.get(id))
      : source.storage.get(id))
    return doc && source.present<T>(doc)
  }

  find(filter?: Filter<T>, ...unexpected: never[]): Query<T> {
    refuseMore('find', unexpected)
    return filter === undefined ? this.#all : this.#all.where(filter)
  }

  /** The first match, or `undefined`. */
  async findOne(filter: Filter<T>, ...unexpected: never[]): Promise<T | undefined> {
    refuseMore('findOne', unexpected)
    return this.#all.where(filter).first()
  }

  async count(filter?: Filter<T>): Promise<number> {
    return this.find(filter).count()
  }

  /** The documents with every word of `text`, best first. Needs `ensureIndex(fields, { search: true })`. */
  search(text: string): Query<T> {
    return this.#all.search(text)
  }

  /** The documents for which the `terms` function of this field's index gave any of these keys. */
  lookup(field: string, ...keys: Value[]): Query<T> {
    const path = parsePath(field)
    const storable = keys.map((key) => toLiteral(key, path)).filter((key) => key !== undefined)
    return new Query(this.#source, { ...EVERYTHING, terms: { index: termsIndexName(path), keys: storable } })
  }

  /** Runs a MongoDB aggregation pipeline. */
  aggregate<Result = Doc>(pipeline: readonly object[]): Promise<Result[]> {
    return aggregate(this.#source, pipeline) as Promise<Result[]>
  }

  /** Groups what `map` emits by key, and reduces each group to one value. The results are sorted by key. */
  mapReduce<Emitted, Result = Emitted, Final = Result>(
    map: (doc: T, emit: (key: Value, value: Emitted) => void) => unknown,
    reduce: (key: Value, values: Emitted[]) => Awaitable<Result>,
    options: MapReduceOptions<T, Result, Final> = {},
  ): Promise<Reduced<Final>[]> {
    return mapReduce(this, map, reduce, options)
  }

  async insert(doc: Draft<T>): Promise<T> {
    const [inserted] = await this.#source.trace({ operation: 'insert' }, () =>
      this.#writer.insert([toDocument(doc)]),
    )
    return this.#source.present(inserted!)
  }

  /** All or nothing. */
  async insertMany(docs: readonly Draft<T>[]): Promise<T[]> {
    checkArgument('The argument of insertMany', docs, ['a list of documents', Array.isArray])
    if (docs.length === 0) return []
    const copies = Array.from(docs, toDocument)
    const inserted = await this.#source.trace({ operation: 'insertMany' }, () => this.#writer.insert(copies))
    return inserted.map((doc) => this.#source.present(doc))
  }

  /** Replaces the document that has this one's id, or inserts it. */
  async put(doc: Draft<T>): Promise<T> {
    const copy = toDocument(doc)
    return this.#save('put', copy, () => copy)
  }

  /** Merges deeply into the document with the same id, or inserts. Lists are replaced whole. */
  merge(doc: Patch<T>): Promise<T>
  merge(id: Id, fields: Patch<T>): Promise<T>
  async merge(...args: [unknown, unknown?]): Promise<T> {
    const patch = toDocument(args.at(-1))
    const id = args.length > 1 ? (args[0] as Id) : this.#source.idOf(patch)
    if (id === undefined || id === null) throw new InvalidDocumentError(this.primaryKey, 'is needed to merge')
    if ((patch[this.primaryKey] ?? id) !== id)
      throw new InvalidDocumentError(this.primaryKey, 'cannot change')
    return this.#save('merge', { [this.primaryKey]: id, ...patch }, (doc) => mergeDeep(doc, patch))
  }

  /**
   * Resolves to the new document, and rejects if there is none with this id. A function is given the stored
   * document, in a transaction, and returns the changes, or nothing to leave it alone.
   */
  async update(id: Id, changes: Changes<T> | ((doc: T) => Awaitable<Changes<T> | void>)): Promise<T> {
    const doc =
      typeof changes === 'function'
        ? await this.#revise(id, changes as (doc: T) => Awaitable<Changes<T> | void>)
        : this.#first(await this.#update(this.#byId('update', id), changes))
    if (doc === undefined) throw new NotFoundError(this.name, id)
    return doc
  }

  /** Changes the first match. Resolves to the new document, or to `undefined` if nothing matched. */
  async updateOne(
    filter: Filter<T>,
    changes: Changes<T>,
    options: { upsert?: boolean } = {},
  ): Promise<T | undefined> {
    checkOptions('updateOne', options, { upsert: BOOLEAN })
    return this.#first(await this.#update(matching('updateOne', filter, 1), changes, options))
  }

  /** All or nothing. Resolves to the number of matches. */
  async updateMany(filter: Filter<T>, changes: Changes<T>, ...unexpected: never[]): Promise<number> {
    refuseMore('updateMany', unexpected)
    return (await this.#update(matching('updateMany', filter), changes)).length
  }

  /** Resolves to the document that was removed, or to `undefined` if there was none. */
  async delete(id: Id): Promise<T | undefined> {
    return this.#first(await this.#delete(this.#byId('delete', id)))
  }

  /** Removes the first match, and resolves to it. */
  async deleteOne(filter: Filter<T>): Promise<T | undefined> {
    return this.#first(await this.#delete(matching('deleteOne', filter, 1)))
  }

  /** Resolves to the number removed. The filter is required: `{}` removes everything. */
  async deleteMany(filter: Filter<T>): Promise<number> {
    return (await this.#delete(matching('deleteMany', filter))).length
  }

  /** Removes the documents, the indexes and the id counter, without hooks or events. */
  drop(): Promise<void> {
    return this.#source.trace({ operation: 'drop' }, () => this.#writer.drop())
  }

  /** Builds an index unless it exists, and resolves to its name. Fields are written as for `sort`. */
  async ensureIndex(fields: Sort | readonly Sort[], options: IndexOptions = {}): Promise<string> {
    const definition = defineIndex(fields, options)
    await this.#source.storage.ensureIndex(definition)
    return definition.name
  }

  async dropIndex(name: string): Promise<void> {
    return this.#source.storage.dropIndex(name)
  }

  async indexes(): Promise<IndexDescription[]> {
    const indexes = (await this.#source.storage.describe())?.indexes ?? []
    return indexes.map(describeIndex).sort((a, b) => (a.name < b.name ? -1 : 1))
  }

  /** Hears this database's writes to the collection, after they commit. Returns a function that stops it. */
  on<Event extends keyof CollectionEvents<T>>(
    event: Event,
    listener: CollectionEvents<T>[Event],
  ): () => void {
    return onEvent(this.#source, event, listener as (...args: unknown[]) => unknown)
  }

  /** Like `on`, for one document. The listener gets `undefined` when it is deleted. */
  watch(id: Id, listener: (doc: T | undefined, previous: T | undefined) => unknown): () => void {
    return onDocument(this.#source, id, listener)
  }

  /** Adds hooks to the writes made through this handle. */
  use(plugin: Plugin<T>): this {
    checkPlugin(plugin as Plugin)
    this.#source.plugins.push(plugin as Plugin)
    return this
  }

  async #save(operation: string, doc: Doc, apply: Update['apply']): Promise<T> {
    const id = this.#source.idOf(doc)
    const call = this.#byId(operation, isId(id) ? id : null)
    const [saved] = await this.#source.trace(call, () =>
      this.#writer.update(call.query, { apply, upsert: () => doc }),
    )
    return this.#source.present(saved!)
  }

  #revise(id: Id, decide: (doc: T) => Awaitable<Changes<T> | void>): Promise<T | undefined> {
    return this.#source.atomically(async (source) => {
      const doc = isPossibleId(id) ? await source.storage.get(id) : undefined
      if (!doc) return undefined
      const changes = await decide(source.present(clone(doc)))
      return changes === undefined ? source.present<T>(doc) : new Collection<T>(source).update(id, changes)
    })
  }

  #update(call: Required<Call>, changes: unknown, { upsert = false } = {}): Promise<Doc[]> {
    const { apply, create, operators } = parseChanges(changes)
    const update = { apply, changes: operators, upsert: upsert ? () => create(call.query.where) : undefined }
    return this.#source.trace(call, () => this.#writer.update(call.query, update))
  }

  #delete(call: Required<Call>): Promise<Doc[]> {
    return this.#source.trace(call, () => this.#writer.delete(call.query))
  }

  #byId(operation: string, id: unknown): Required<Call> {
    return { operation, filter: { [this.primaryKey]: id }, query: this.#source.byId(id) }
  }

  #first([doc]: Doc[]): T | undefined {
    return doc && this.#source.present<T>(doc)
  }
}

function matching(operation: string, filter: unknown, limit?: number): Required<Call> {
  const query: StoreQuery = { ...EVERYTHING, where: parseFilter(filter), limit }
  return { operation, filter, query }
}
