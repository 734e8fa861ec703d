import { InvalidQueryError } from '../../query/errors.js'
import { parseFilter } from '../../query/filter.js'
import { parseSort } from '../../query/sort.js'
import type { Doc, Value } from '../../query/values.js'
import type { Explanation } from '../../store/store.js'
import { isUntrusted } from '../../support/untrusted.js'
import type { Observer, Subscription } from '../live/observer.js'
import type { Batch, Page, Query } from '../query.js'
import { DOCUMENTS, EQUALITIES } from './brand.js'
import { defaultsAt, withDefaults, type Default } from './defaults.js'
import { rootOf } from './definition.js'
import { equalities, storedFilter, translate, type Lookups } from './filters.js'
import { include, toIncludes, type Includes } from './include.js'
import type { Model } from './model.js'
import { observeRecords } from './observe-records.js'
import type { Row } from './record-state.js'
import { pathsOf, recordFrom } from './remote/records.js'
import { selectedNames } from './selection.js'

/** What a query has been told that the document query under it cannot hold. */
interface Extras {
  /** Every filter, as it was written. */
  filters: readonly unknown[]
  /** Filters on relations, which need other queries to run first. */
  deferred: readonly unknown[]
  /** The defaults of the attributes that are sorted on. */
  sorted: readonly Default[]
  paths: readonly unknown[]
  includes?: Includes
  selected?: ReadonlySet<string>
}

/** The query of whole documents under a query of records, and the attributes that `select` keeps of them. */
export interface Documents {
  query: Query
  model: Model
  selected?: ReadonlySet<string>
  /** The relations to include, as they were named and as links. */
  paths: readonly unknown[]
  includes?: Includes
  /** Makes the records that the query would give for these documents. */
  present(docs: Doc[]): Promise<Row[]>
}

const NO_EXTRAS: Extras = { filters: [], deferred: [], sorted: [], paths: [] }

const STREAM_BATCH = 200

/** A query that gives records. `ResourceQuery` is its public type. */
export class RecordQuery {
  readonly #model: Model
  readonly #query: Query
  readonly #extras: Extras

  constructor(model: Model, query = model.collection.find(), extras = NO_EXTRAS) {
    this.#model = model
    this.#query = query
    this.#extras = extras
  }

  where(filter: unknown): RecordQuery {
    const lookups: Lookups = []
    const translated = translate(this.#model, filter, lookups)
    const filters = [...this.#extras.filters, filter]
    if (lookups.length === 0) return this.#with(this.#query.where(translated), { filters })
    parseFilter(translated)
    return this.#with(this.#query, { filters, deferred: [...this.#extras.deferred, filter] })
  }

  search(text: string): RecordQuery {
    if (this.#model.definition.search.length > 0) return this.#with(this.#query.search(text))
    throw new InvalidQueryError(
      `${this.#model.name} cannot be searched: its definition lists nothing in search.`,
    )
  }

  sort(...keys: string[]): RecordQuery {
    const model = this.#model
    const untrusted = keys.some((key) => isUntrusted(key as never))
    const sorted = parseSort(keys.flat()).flatMap(({ path }) => {
      model.attribute(path[0]!, { untrusted })
      return defaultsAt(path.join('.'), model.definition.defaults)
    })
    return this.#with(this.#query.sort(...keys), { sorted })
  }

  skip(count: number): RecordQuery {
    return this.#with(this.#query.skip(count))
  }

  limit(count: number): RecordQuery {
    return this.#with(this.#query.limit(count))
  }

  after(cursor: string | null | undefined): RecordQuery {
    return this.#with(this.#query.after(cursor))
  }

  select(...names: unknown[]): RecordQuery {
    return this.#with(this.#query, { selected: selectedNames(this.#model, names.flat()) })
  }

  include(...added: unknown[]): RecordQuery {
    const paths = [...this.#extras.paths, ...added.flat()]
    return paths.length === 0
      ? this
      : this.#with(this.#query, { paths, includes: toIncludes(this.#model, paths) })
  }

  async first(): Promise<Row | undefined> {
    const doc = await (await this[DOCUMENTS]()).query.first()
    return doc && (await this.#present([doc]))[0]
  }

  async count(): Promise<number> {
    return (await this.#filtered()).query.count()
  }

  async page(number?: number, size?: number): Promise<Page<Row>> {
    const page = await (await this[DOCUMENTS]()).query.page(number, this.#size(size))
    return { ...page, items: await this.#present(page.items) }
  }

  async batch(size?: number): Promise<Batch<Row>> {
    const batch = await (await this[DOCUMENTS]()).query.batch(this.#size(size))
    return { ...batch, items: await this.#present(batch.items) }
  }

  async distinct(field: string): Promise<Value[]> {
    const model = this.#model
    model.attribute(rootOf(String(field)))
    await model.binding.fillGaps(defaultsAt(String(field), model.definition.defaults))
    return (await this[DOCUMENTS]()).query.distinct(field)
  }

  async explain(): Promise<Explanation> {
    return (await this.#filtered()).query.explain()
  }

  observe(observer: Observer<Row>): Subscription {
    if (this.#extras.deferred.length > 0) {
      throw new InvalidQueryError(
        'A live query cannot filter on a relation: it would miss changes to the related records.',
      )
    }
    const source = { ready: () => this[DOCUMENTS](), present: (docs: Doc[]) => this.#present(docs) }
    return observeRecords(source, observer)
  }

  then<Fulfilled = Row[], Rejected = never>(
    onFulfilled?: ((records: Row[]) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return this.#all().then(onFulfilled, onRejected)
  }

  catch<Rejected = never>(
    onRejected: (reason: unknown) => Rejected | PromiseLike<Rejected>,
  ): Promise<Row[] | Rejected> {
    return this.#all().catch(onRejected)
  }

  finally(onSettled: () => void): Promise<Row[]> {
    return this.#all().finally(onSettled)
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Row> {
    const size = this.#extras.includes ? STREAM_BATCH : 1
    const docs: Doc[] = []
    for await (const doc of (await this[DOCUMENTS]()).query) {
      if (docs.push(doc) === size) yield* await this.#present(docs.splice(0))
    }
    yield* await this.#present(docs)
  }

  [EQUALITIES](): Row {
    return equalities(this.#model, { $and: this.#extras.filters })
  }

  // In an object, because a promise would run a query that it was resolved with.
  async [DOCUMENTS](): Promise<Documents> {
    const [model, { sorted, deferred, selected, paths, includes }] = [this.#model, this.#extras]
    if (sorted.length > 0) await model.binding.fillGaps(sorted)
    let query = deferred.length > 0 ? (await this.#filtered()).query : this.#query
    if (includes && model.binding.remote) query = query.include(...pathsOf(includes))
    return { query, model, selected, paths, includes, present: (docs) => this.#present(docs) }
  }

  async #filtered(): Promise<{ query: Query }> {
    let query = this.#query
    for (const filter of this.#extras.deferred) query = query.where(await storedFilter(this.#model, filter))
    return { query }
  }

  async #all(): Promise<Row[]> {
    return this.#present(await (await this[DOCUMENTS]()).query)
  }

  async #present(found: Doc[]): Promise<Row[]> {
    const [model, { includes, selected }] = [this.#model, this.#extras]
    if (model.binding.remote) return found.map((doc) => recordFrom(model, doc, includes, selected))
    const docs = await model.binding.pinDefaults(found)
    const records = docs.map((doc) =>
      selected ? model.toRecord(this.#cut(doc, selected), []) : model.toRecord(doc),
    )
    if (includes) await include(records, includes)
    return records
  }

  #cut(doc: Doc, selected: ReadonlySet<string>): Doc {
    const keys = [...(this.#extras.includes?.keys() ?? [])].map(
      (link) => (link.steps?.[0] ?? (link as { ownKey: string })).ownKey,
    )
    const fields = Object.entries(withDefaults(doc, this.#model.definition.defaults))
    return Object.fromEntries(fields.filter(([name]) => selected.has(name) || keys.includes(name)))
  }

  #size(size = this.#model.definition.pageSize): number {
    return typeof size === 'number' ? Math.min(size, this.#model.definition.maxPageSize) : size
  }

  #with(query: Query, extras?: Partial<Extras>): RecordQuery {
    return new RecordQuery(this.#model, query, extras ? { ...this.#extras, ...extras } : this.#extras)
  }
}
