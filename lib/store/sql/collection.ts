import type { Row } from '../../query/selection.js'
import type { Doc, Id } from '../../query/values.js'
import { termsUnknown } from '../errors.js'
import type {
  CollectionDescription,
  CollectionSchema,
  Explanation,
  IndexDefinition,
  Store,
  StoreCollection,
  StoreQuery,
  Update,
  Written,
} from '../store.js'
import type { Engine } from './engine.js'
import { IndexBuilder } from './index-builder.js'
import { definitionOf, indexFor, tableOf } from './layout.js'
import { Reader, type View } from './reader.js'
import { streamPages } from './stream.js'
import type { Unit } from './unit.js'
import type { Write } from './write-queue.js'
import { Writer } from './writer.js'

/** How a session gets its reads and writes run. */
export interface Scheduler {
  readonly view: View
  read<T>(work: () => Promise<T>): Promise<T>
  /** All or nothing. */
  write<T>(write: Write<T>): Promise<T>
  /** Absent in a transaction, which holds a lock already. */
  lock?: Store['lock']
}

const QUICKLY_INDEXED = 2000

export class SqlCollection implements StoreCollection {
  private readonly reader: Reader

  constructor(
    private readonly engine: Engine,
    private readonly scheduler: Scheduler,
    private readonly schema: CollectionSchema,
  ) {
    this.reader = new Reader(engine, scheduler.view, schema)
  }

  get(id: Id): Promise<Doc | undefined> {
    return this.scheduler.read(() => this.reader.get(id))
  }

  find(query: StoreQuery): Promise<Row[]> {
    return this.prepared(query, () => this.scheduler.read(() => this.reader.find(query)))
  }

  async *stream(query: StoreQuery): AsyncIterable<Row> {
    if (query.terms) await this.mendTerms(query.terms.index)
    for await (const page of streamPages((work) => this.read(work), query)) for (const row of page) yield row
  }

  count(query: StoreQuery): Promise<number> {
    return this.prepared(query, () => this.read((reader) => reader.count(query)))
  }

  explain(query: StoreQuery): Promise<Explanation> {
    return this.read((reader) => reader.explain(query))
  }

  insert(docs: Doc[]): Promise<Doc[]> {
    const { schema } = this
    return this.scheduler.write({ schema, docs, run: (unit) => new Writer(unit, schema).insert(docs) })
  }

  update(query: StoreQuery, update: Update): Promise<Written[]> {
    return this.prepared(query, () =>
      this.write((unit) => new Writer(unit, this.schema).update(query, update)),
    )
  }

  delete(query: StoreQuery): Promise<Doc[]> {
    return this.prepared(query, () => this.write((unit) => new Writer(unit, this.schema).delete(query)))
  }

  drop(): Promise<void> {
    return this.write((unit) => new Writer(unit, this.schema).drop())
  }

  async ensureIndex(definition: IndexDefinition): Promise<void> {
    const index = indexFor(tableOf(this.schema.name), definition)
    if (definition.terms) this.engine.termsFunctions.set(index.table, definition.terms)
    // Looking first means that starting up takes no write lock, and works on a database that is read-only.
    const entry = await this.read((reader) => reader.entry())
    if (!entry?.layout.indexes.some(({ table }) => table === index.table)) {
      const build = () => this.write((unit) => new IndexBuilder(unit, this.schema).ensure(index))
      // Processes that start together wait here, for as long as it takes. On the write lock they would time out.
      const { lock } = this.scheduler
      await (lock && entry && entry.size > QUICKLY_INDEXED ? lock('waypost:indexes', build) : build())
    } else if (definition.terms) {
      await this.mendTerms(index.name)
    }
  }

  dropIndex(name: string): Promise<void> {
    return this.write((unit) => new IndexBuilder(unit, this.schema).drop(name))
  }

  async describe(): Promise<CollectionDescription | undefined> {
    const entry = await this.scheduler.read(() => this.scheduler.view.entry(this.schema.name))
    if (!entry) return undefined
    const { primaryKey, indexes } = entry.layout
    return { primaryKey, lastId: entry.lastId, indexes: indexes.map(definitionOf) }
  }

  reserveIds(lastId: number): Promise<void> {
    return this.write((unit) => new Writer(unit, this.schema).reserveIds(lastId))
  }

  private read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    return this.scheduler.read(() => work(this.reader))
  }

  private write<T>(run: (unit: Unit) => Promise<T>): Promise<T> {
    return this.scheduler.write({ schema: this.schema, run })
  }

  private prepared<T>({ terms }: StoreQuery, work: () => Promise<T>): Promise<T> {
    return terms ? this.mendTerms(terms.index).then(work) : work()
  }

  private async mendTerms(name: string): Promise<void> {
    const index = await this.read((reader) => reader.staleTerms(name))
    if (!index) return
    if (!this.engine.termsFunctions.has(index.table)) throw termsUnknown(this.schema.name, name)
    await this.write((unit) => new IndexBuilder(unit, this.schema).mendTerms(index))
  }
}
