import { canonical } from '../query/codec.js'
import { compare } from '../query/compare.js'
import { ALL, and } from '../query/condition.js'
import { cursorAfter, parseCursor } from '../query/cursor.js'
import { InvalidQueryError } from '../query/errors.js'
import { parseFilter } from '../query/filter.js'
import { membersAt, parsePath } from '../query/path.js'
import { parseProjection, type Projection } from '../query/projection.js'
import { orderOf, type Row } from '../query/selection.js'
import { parseSort, type Sort } from '../query/sort.js'
import { describe, type Doc, type Value } from '../query/values.js'
import { words } from '../query/words.js'
import type { Explanation, StorePage, StoreQuery } from '../store/store.js'
import { observe, type Observer, type Subscription } from './live/observer.js'
import type { Call, Source } from './source.js'
import type { Filter, Stored } from './types.js'

/** Some results, and the way to those that follow. */
export interface Batch<T> {
  items: T[]
  /** A cursor for `after`. Absent at the end, and for a search in order of relevance. */
  next?: string
}

export interface Page<T> extends Batch<T> {
  /** From 1. */
  number: number
  size: number
  total: number
  pages: number
}

/** What a query has been told, besides what the store needs. */
interface Extras {
  filters: readonly unknown[]
  cursor?: string
  project?: (doc: Doc) => Doc
}

export const EVERYTHING: StoreQuery = { where: ALL, sort: [], skip: 0 }

/** What a query stands for, for code that streams its documents past the `factory`. */
export let partsOf: <T>(query: Query<T>) => { source: Source; query: StoreQuery; project?: (doc: Doc) => Doc }

/** An immutable query. Await it for an array, or stream it with `for await`; each use runs it again. */
export class Query<T = Stored<Doc>> implements PromiseLike<T[]>, AsyncIterable<T> {
  readonly #source: Source
  readonly #query: StoreQuery
  readonly #extras: Extras

  static {
    partsOf = (query) => ({ source: query.#source, query: query.#resolve(), project: query.#extras.project })
  }

  constructor(source: Source, query = EVERYTHING, extras: Extras = { filters: [] }) {
    this.#source = source
    this.#query = query
    this.#extras = extras
  }

  /** Narrows the query: this filter and the earlier ones must all hold. */
  where(filter: Filter<T>): Query<T> {
    const [earlier, condition] = [this.#query.where, parseFilter(filter)]
    const where = earlier === ALL ? condition : and([earlier, condition])
    return this.#with({ where }, { filters: [...this.#extras.filters, filter] })
  }

  /** Narrows to documents with every word of `text` in the search index. Without a sort, the best come first. */
  search(text: string): Query<T> {
    if (typeof text !== 'string') throw new InvalidQueryError(`Search for a string, not ${describe(text)}.`)
    return this.#with({ search: [...new Set([...(this.#query.search ?? []), ...words(text)])] })
  }

  /** `sort('-age', 'name')`, in place of any earlier sort. Ties come in insertion order. */
  sort(...keys: Sort[]): Query<T> {
    return this.#with({ sort: parseSort(keys.flat()) })
  }

  skip(count: number): Query<T> {
    return this.#with({ skip: wholeNumber('skip', count, 0) })
  }

  limit(count: number): Query<T> {
    return this.#with({ limit: count === Infinity ? undefined : wholeNumber('limit', count, 0) })
  }

  /** Keeps some fields, `select('name', 'address.city')`, or leaves some out, `select('-notes')`. */
  select(...fields: Projection[]): Query<Partial<T>> {
    return this.#with({}, { project: parseProjection(fields.flat(), this.#source.schema.primaryKey) })
  }

  /** On a remote database, brings the relations that the resource's `include` option allows. */
  include(...paths: string[]): Query<T> {
    const added = paths.flat()
    if (!this.#source.engine.store.remote || !added.every((path) => typeof path === 'string'))
      throw new InvalidQueryError('include takes names of relations, on a Resource or on a remote database.')
    return this.#with({ include: [...(this.#query.include ?? []), ...added] })
  }

  /** Continues from the `next` of a batch or a page. `undefined` is the start. */
  after(cursor: string | null | undefined): Query<T> {
    return this.#with({}, { cursor: cursor === null || cursor === '' ? undefined : cursor })
  }

  async first(): Promise<T | undefined> {
    const [row] = await this.#find('findOne', this.#window(0, 1))
    return row && this.#present(row.doc)
  }

  /** How many documents awaiting the query would give. */
  async count(): Promise<number> {
    const query = this.#resolve()
    return this.#source.trace(this.#call('count', query), () => this.#source.storage.count(query))
  }

  /** One page, counted from 1, with the totals. */
  async page(number = 1, size = 25): Promise<Page<T>> {
    const offset = (wholeNumber('A page number', number, 1) - 1) * wholeNumber('A page size', size, 1)
    if (this.#source.committed.page && this.#query.skip === 0 && this.#query.limit === undefined)
      return this.#storePage(number, size)
    const batch = await this.#batch(Math.min(offset, Number.MAX_SAFE_INTEGER - this.#query.skip), size)
    const { length } = batch.items
    const isLast = length < size && (length > 0 || offset === 0)
    const total = isLast ? offset + length : await this.count()
    return Object.assign(batch, { number, size, total, pages: Math.ceil(total / size) })
  }

  /** The first `size` results and a cursor for the rest, without the cost of a total. */
  async batch(size = 25): Promise<Batch<T>> {
    if (isRanked(this.#query)) throw rankedCursor()
    return this.#batch(0, wholeNumber('A batch size', size, 1))
  }

  /** The different values of a field, sorted. An array gives its members. */
  async distinct(field: string): Promise<Value[]> {
    const [path, query] = [parsePath(field), this.#resolve()]
    const { storage } = this.#source
    return this.#source.trace(this.#call('distinct', query), async () => {
      const values = new Map<string, Value>()
      for await (const { doc } of storage.stream(query)) {
        for (const value of membersAt(doc, path)) if (value !== undefined) values.set(canonical(value), value)
      }
      return [...values.values()].sort(compare)
    })
  }

  /** The SQL, the index, and what is left for JavaScript to do. */
  async explain(): Promise<Explanation> {
    return this.#source.storage.explain(this.#resolve())
  }

  /** Gives the result, then every change to it, whichever process wrote. */
  observe(observer: Observer<T>): Subscription {
    return observe(this.#source, this.#call('observe', this.#resolve()), observer, this.#extras.project)
  }

  then<Fulfilled = T[], Rejected = never>(
    onFulfilled?: ((docs: T[]) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return this.#all().then(onFulfilled, onRejected)
  }

  catch<Rejected = never>(
    onRejected: (reason: unknown) => Rejected | PromiseLike<Rejected>,
  ): Promise<T[] | Rejected> {
    return this.#all().catch(onRejected)
  }

  finally(onSettled: () => void): Promise<T[]> {
    return this.#all().finally(onSettled)
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    const [source, query, start] = [this.#source, this.#resolve(), performance.now()]
    const outcome: { rows: number; error?: unknown } = { rows: 0 }
    try {
      for await (const { doc } of source.storage.stream(query)) {
        outcome.rows++
        yield this.#present(doc)
      }
    } catch (error) {
      throw (outcome.error = error)
    } finally {
      if (source.engine.tracer.active) source.traced(this.#call('stream', query), start, outcome)
    }
  }

  async #all(): Promise<T[]> {
    return (await this.#find('find', this.#resolve())).map(({ doc }) => this.#present(doc))
  }

  async #storePage(number: number, wanted: number): Promise<Page<T>> {
    const [source, query] = [this.#source, this.#resolve()]
    const read = (): Promise<StorePage> => source.committed.page!(query, number, wanted)
    const { docs, size, total } = await source.trace(this.#call('page', query), read)
    return {
      items: docs.map((doc) => this.#present(doc)),
      number,
      size,
      total,
      pages: Math.ceil(total / size),
    }
  }

  async #batch(offset: number, size: number): Promise<Batch<T>> {
    const query = this.#window(offset, size + 1)
    const rows = await this.#find('find', query)
    const next = rows.length > size && !isRanked(query) && cursorAfter(rows[size - 1]!, query)
    const items = rows.slice(0, size).map(({ doc }) => this.#present(doc))
    return next ? { items, next } : { items }
  }

  #find(operation: string, query: StoreQuery): Promise<Row[]> {
    const source = this.#source
    if (!source.engine.tracer.active) return source.storage.find(query)
    return source.trace(this.#call(operation, query), () => source.storage.find(query))
  }

  /** Part of the result, within the query's own skip and limit. */
  #window(offset: number, size: number): StoreQuery {
    const { skip, limit = Infinity } = this.#query
    const window = { skip: skip + offset, limit: Math.max(0, Math.min(size, limit - offset)) }
    // Not a spread: V8 gives a spread copy a new hidden class each time that it gains a property.
    return Object.assign({}, this.#resolve(), window)
  }

  // The cursor is read last, since `sort` may be called after `after`.
  #resolve(): StoreQuery {
    const { cursor } = this.#extras
    if (cursor === undefined) return this.#query
    if (isRanked(this.#query)) throw rankedCursor()
    return { ...this.#query, after: parseCursor(cursor, this.#query) }
  }

  #call(operation: string, query: StoreQuery): Required<Call> {
    const { filters } = this.#extras
    return { operation, query, filter: filters.length > 1 ? { $and: filters } : (filters[0] ?? {}) }
  }

  #present(doc: Doc): T {
    return this.#extras.project ? (this.#extras.project(doc) as T) : this.#source.present(doc)
  }

  #with<Result = T>(query: Partial<StoreQuery>, extras?: Partial<Extras>): Query<Result> {
    // Object.assign, which V8 runs faster than a second spread.
    return new Query(
      this.#source,
      Object.assign({}, this.#query, query),
      extras ? Object.assign({}, this.#extras, extras) : this.#extras,
    )
  }
}

function wholeNumber(subject: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value
  throw new InvalidQueryError(`${subject} must be a whole number from ${least}, not ${describe(value)}.`)
}

function isRanked(query: StoreQuery): boolean {
  return query.search !== undefined && !orderOf(query).sorted
}

function rankedCursor(): InvalidQueryError {
  return new InvalidQueryError('A search in order of relevance has no cursors. Sort it, or use page().')
}
