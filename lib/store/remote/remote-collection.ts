import { NONE } from '../../query/condition.js'
import type { Row } from '../../query/selection.js'
import type { Doc, Id } from '../../query/values.js'
import type {
  CollectionSchema,
  ResultListener,
  StoreCollection,
  StorePage,
  StoreQuery,
  Update,
  Written,
} from '../store.js'
import type { Addresses } from './addresses.js'
import { bodyOf, pageIn, recordIn } from './bodies.js'
import { unsupported } from './errors.js'
import type { LiveViews } from './live/live-views.js'
import { Members } from './members.js'
import type { Transport } from './transport.js'
import { walkPages } from './walk-pages.js'
import type { WriteQueue } from './write-queue.js'

export interface RemoteParts {
  transport: Transport
  views: LiveViews
  writes: WriteQueue
}

/** Validates a write, and gives the function that starts it. */
export type PrepareWrite<T> = () => Promise<() => Promise<T>>

/** The documents behind one resource of an app's map. A `target` is the fields that a document's path is made of. */
export class RemoteCollection implements StoreCollection {
  readonly #members: Members

  constructor(
    private readonly schema: CollectionSchema,
    private readonly addresses: Addresses,
    private readonly parts: RemoteParts,
  ) {
    this.#members = new Members(schema.primaryKey, addresses, parts.transport)
  }

  get(id: Id): Promise<Doc | undefined> {
    return this.read({ [this.schema.primaryKey]: id })
  }

  async read(target: Doc, include: readonly string[] = []): Promise<Doc | undefined> {
    const show = async (path: string): Promise<Doc> =>
      this.#record(await this.parts.transport.read(path), path)
    return this.#members.at(target, include.length > 0 ? { include: include.join() } : {}, show)
  }

  async find(query: StoreQuery): Promise<Row[]> {
    const rows: Row[] = []
    for await (const row of this.stream(query)) rows.push(row)
    return rows
  }

  async *stream(query: StoreQuery): AsyncIterable<Row> {
    const list = this.addresses.list(query)
    let seq = 0
    const docs = walkPages(
      (number, size) => this.#page(list, number, size),
      query,
      (doc) => this.#idOf(doc),
    )
    for await (const doc of docs) yield { seq: seq++, doc }
  }

  async count(query: StoreQuery): Promise<number> {
    const { total } = await this.page({ ...query, sort: [], include: [] }, 1, 1)
    return Math.max(0, Math.min(total - query.skip, query.limit ?? Infinity))
  }

  async page(query: StoreQuery, number: number, size: number): Promise<StorePage> {
    return this.#page(this.addresses.list(query), number, size)
  }

  observe(query: StoreQuery, listener: ResultListener): () => void {
    return this.parts.views.open(this.schema, this.addresses.list(query), query, listener)
  }

  async insert(docs: Doc[]): Promise<Doc[]> {
    if (docs.length > 1)
      throw unsupported('insertMany()', 'It could not be all or nothing. Insert each by itself.')
    return [await this.create(docs[0]!)]
  }

  async create(fields: Doc): Promise<Doc> {
    const path = this.addresses.collection(fields)
    const { writes, views } = this.parts
    const send = async (): Promise<Doc> => this.#record(await this.#write('POST', path, fields), path)
    return views.showInsert(this.schema, fields, writes.add(undefined, send))
  }

  async update({ where }: StoreQuery, { apply, upsert, changes }: Update): Promise<Written[]> {
    if (upsert || !changes) throw unsupported('put(), merge() or upsert', 'Use insert() or update().')
    const doc = where === NONE ? undefined : await this.change(this.target(where), changes, apply)
    return doc ? [{ doc }] : []
  }

  /** `apply` only previews the result in live queries: the server applies `operators` to what it holds. */
  async change(target: Doc, operators: Doc, apply: (doc: Doc) => Doc): Promise<Doc | undefined> {
    const body = bodyOf(operators)
    const patch = async (path: string): Promise<Doc> =>
      this.#record(await this.#write('PATCH', path, body), path)
    return this.#show(target, apply, () => this.#members.at(target, {}, patch))
  }

  async delete({ where }: StoreQuery): Promise<Doc[]> {
    const doc = where === NONE ? undefined : await this.take(this.target(where))
    return doc ? [doc] : []
  }

  /** Deletes a document, and resolves to it. */
  async take(target: Doc): Promise<Doc | undefined> {
    let doc: Doc | undefined
    // A delete answers with no body. Whoever may not read the document gets only what they named it by.
    const look = async (): Promise<void> => void (doc = await this.read(target).catch(() => undefined))
    return (await this.remove(target, { before: look })) ? (doc ?? target) : undefined
  }

  /** Resolves to whether there was such a document. */
  async remove(
    target: Doc,
    { version, before }: { version?: number; before?(): Promise<void> },
  ): Promise<boolean> {
    const params: Record<string, string> = version === undefined ? {} : { version: String(version) }
    const send = async (): Promise<null | undefined> => {
      await before?.()
      return this.#members.at(target, params, (path) => this.#write('DELETE', path).then(() => null))
    }
    return (await this.#show(target, () => undefined, send)) === null
  }

  /** Starts the writes to one id in the order of the calls, however long each takes to `prepare`. */
  async inTurn<T>(id: Id | undefined, prepare: PrepareWrite<T>): Promise<T> {
    const key = id === undefined ? undefined : JSON.stringify(['prepare', this.schema.name, id])
    // In an object, so that the next need not wait for the answer, and shows in live queries at once.
    const { answer } = await this.parts.writes.add(key, async () => ({ answer: (await prepare())() }))
    return answer
  }

  explain = refusing('explain()')
  drop = refusing('drop()')
  ensureIndex = refusing('ensureIndex()')
  dropIndex = refusing('dropIndex()')
  describe = refusing('list of indexes')
  reserveIds = refusing('id counter')

  async #page(list: string, number: number, size: number): Promise<StorePage> {
    const data = await this.parts.transport.read(`${list}page=${number}&size=${size}`)
    return pageIn(data, list.split('?', 1)[0]!, this.schema.primaryKey)
  }

  #show<T extends Doc | null | undefined>(
    target: Doc,
    apply: (doc: Doc) => Doc | undefined,
    send: () => Promise<T>,
  ): Promise<T> {
    const { writes, views } = this.parts
    const id = this.#idOf(target)
    return views.showChange(this.schema, id, apply, writes.add(JSON.stringify([this.schema.name, id]), send))
  }

  #write(method: string, path: string, body?: Doc): ReturnType<Transport['write']> {
    return this.parts.transport.write(method, path, this.schema.name, body)
  }

  /** Throws unless the filter names one document, and does no more. */
  target(where: StoreQuery['where']): Doc {
    const target = this.addresses.target(where)
    if (target) return target
    const advice = 'To find and then write would not be atomic. Write by id, with its version if it has one.'
    throw unsupported('writes by filter', advice)
  }

  #record(data: Parameters<typeof recordIn>[0], path: string): Doc {
    return recordIn(data, path.split('?', 1)[0]!, this.schema.primaryKey)
  }

  #idOf(doc: Doc): Id {
    return doc[this.schema.primaryKey] as Id
  }
}

function refusing(call: string): () => Promise<never> {
  return () => Promise.reject(unsupported(call, 'That is for the server.'))
}
