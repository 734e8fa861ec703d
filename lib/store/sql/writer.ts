import { encode } from '../../query/codec.js'
import { ConflictError } from '../../query/errors.js'
import { clone, type Doc, type Id } from '../../query/values.js'
import type { CollectionSchema, StoreQuery, Update, Written } from '../store.js'
import type { Entry } from './catalog.js'
import type { Column } from './dialect.js'
import { UniqueViolation } from '../faults.js'
import { IndexEntries, type RowChange } from './index-entries.js'
import { ID_WIDTH, keyOf } from './keys.js'
import { tableOf, withIndexes, type Index } from './layout.js'
import { Reader } from './reader.js'
import type { Unit } from './unit.js'

const COLUMNS: Column[] = [
  { name: 'seq', type: 'integer' },
  { name: 'id', type: 'text' },
  { name: 'doc', type: 'text' },
]

/** Writes the documents of one collection, inside a transaction. Its caller undoes a write that fails midway. */
export class Writer {
  constructor(
    private readonly unit: Unit,
    private readonly schema: CollectionSchema,
  ) {}

  /** Locks the collection, and makes it if it does not exist. */
  async open(): Promise<Entry> {
    const { unit } = this
    const { name, primaryKey } = this.schema
    const existing = await this.reader().entry()
    if (existing) return existing
    const layout = withIndexes({ name, primaryKey, table: tableOf(name) }, [])
    const entry = { layout, lastId: 0, lastSeq: 0, size: 0, version: 0 }
    await unit.execute(unit.engine.dialect.createDocuments(layout.table))
    unit.record(name, entry, [])
    return entry
  }

  async insert(docs: readonly Doc[]): Promise<Doc[]> {
    if (docs.length === 0) return []
    const { name, primaryKey } = this.schema
    const entry = await this.open()

    let { lastId, lastSeq } = entry
    const changes = docs.map((given) => {
      const id = given[primaryKey] ?? nextId(this.schema, lastId)
      if (typeof id === 'number' && id > lastId) lastId = id
      const doc =
        given[primaryKey] === id ? given : Object.assign({ [primaryKey]: id }, given, { [primaryKey]: id })
      return { seq: ++lastSeq, doc }
    })
    const rows = changes.map(({ seq, doc }) => [seq, keyOf(doc[primaryKey], ID_WIDTH), encode(doc)])
    try {
      await this.unit.db.runForRows(this.unit.engine.dialect.insertRows(entry.layout.table, COLUMNS), rows)
    } catch (error) {
      throw error instanceof UniqueViolation ? new ConflictError(name, [primaryKey]) : error
    }
    await this.finish({ ...entry, lastId, lastSeq, size: entry.size + docs.length }, changes)
    return changes.map(({ doc }) => doc)
  }

  async update(query: StoreQuery, update: Update): Promise<Written[]> {
    const rows = await this.reader().find(query)
    if (rows.length === 0) {
      return update.upsert ? (await this.insert([update.upsert()])).map((doc) => ({ doc })) : []
    }
    const entry = await this.open()
    const changes = rows.map(({ seq, doc }) => ({ seq, previous: doc, doc: update.apply(clone(doc)) }))
    await this.unit.db.runForRows(
      this.unit.engine.dialect.rewriteDocuments(entry.layout.table),
      changes.map(({ seq, doc }) => [encode(doc), seq]),
    )
    await this.finish(entry, changes)
    return changes.map(({ doc, previous }) => ({ doc, previous }))
  }

  async delete(query: StoreQuery): Promise<Doc[]> {
    const rows = await this.reader().find(query)
    if (rows.length === 0) return []
    const entry = await this.open()
    await this.unit.db.runForRows(
      this.unit.engine.dialect.deleteRows(entry.layout.table, COLUMNS.slice(0, 1)),
      rows.map(({ seq }) => [seq]),
    )
    const changes = rows.map(({ seq, doc }) => ({ seq, previous: doc }))
    await this.finish({ ...entry, size: entry.size - rows.length }, changes)
    return rows.map(({ doc }) => doc)
  }

  async drop(): Promise<void> {
    const { unit } = this
    const entry = await unit.entry(this.schema.name)
    if (!entry) return
    const tables = [...entry.layout.indexes, entry.layout]
    await unit.execute(tables.map(({ table }) => `DROP TABLE IF EXISTS ${unit.engine.dialect.table(table)}`))
    unit.record(this.schema.name, undefined, 'many')
  }

  async reserveIds(lastId: number): Promise<void> {
    const entry = await this.open()
    if (lastId > entry.lastId) this.unit.record(this.schema.name, { ...entry, lastId }, [])
  }

  private reader(): Reader {
    return new Reader(this.unit.engine, this.unit, this.schema)
  }

  private async finish(entry: Entry, changes: readonly RowChange[]): Promise<void> {
    let { layout } = entry
    const indexes: Index[] = []
    for (const index of layout.indexes)
      indexes.push(await new IndexEntries(this.unit, layout.name, index).apply(changes))
    if (indexes.some((index, place) => index !== layout.indexes[place])) layout = withIndexes(layout, indexes)
    const ids = changes.map(({ doc, previous }) => (doc ?? previous)![layout.primaryKey] as Id)
    this.unit.record(layout.name, { ...entry, layout }, ids)
  }
}

function nextId({ name, primaryKey }: CollectionSchema, lastId: number): number {
  if (lastId < Number.MAX_SAFE_INTEGER) return lastId + 1
  const detail = `'${name}' has held the largest integer id, so there is no next one. Give each new document its id.`
  throw new ConflictError(name, [primaryKey], { detail })
}
