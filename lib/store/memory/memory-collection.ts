import type { Row } from '../../query/selection.js'
import { clone, type Doc, type Id } from '../../query/values.js'
import type {
  CollectionDescription,
  CollectionSchema,
  Explanation,
  IndexDefinition,
  StoreCollection,
  StoreQuery,
  Update,
  Written,
} from '../store.js'
import { shapeOf } from './memory-index.js'
import type { MemorySession } from './memory-session.js'
import { TableView } from './table-view.js'

export class MemoryCollection implements StoreCollection {
  constructor(
    private readonly session: MemorySession,
    private readonly schema: CollectionSchema,
  ) {}

  get(id: Id): Promise<Doc | undefined> {
    return this.session.read(this.schema, (view) => clone(view.get(id)?.doc))
  }

  find(query: StoreQuery): Promise<Row[]> {
    return this.session.read(this.schema, (view) => view.find(query).map(copyRow))
  }

  async *stream(query: StoreQuery): AsyncIterable<Row> {
    for (const row of await this.session.read(this.schema, (view) => view.find(query))) yield copyRow(row)
  }

  count(query: StoreQuery): Promise<number> {
    return this.session.read(this.schema, (view) => view.find(query).length)
  }

  explain(query: StoreQuery): Promise<Explanation> {
    return this.session.read(this.schema, (view) => view.explain(query))
  }

  insert(docs: Doc[]): Promise<Doc[]> {
    return this.session.write(async (tables) => {
      const inserted: Doc[] = []
      for (const doc of docs) inserted.push(await tables.ensure(this.schema).insert(doc))
      return inserted
    })
  }

  update(query: StoreQuery, { apply, upsert }: Update): Promise<Written[]> {
    return this.session.write(async (tables) => {
      const table = tables.peek(this.schema)
      const found = new TableView(table).find(query)
      if (found.length === 0 && upsert) return [{ doc: await tables.ensure(this.schema).insert(upsert()) }]
      const rows = found.map(({ seq, doc }) => ({ seq, doc: apply(clone(doc)), previous: clone(doc) }))
      await table.replaceAll(rows)
      return rows.map(({ doc, previous }) => ({ doc, previous }))
    })
  }

  delete(query: StoreQuery): Promise<Doc[]> {
    return this.session.write((tables) => {
      const table = tables.peek(this.schema)
      const rows = new TableView(table).find(query)
      for (const row of rows) table.remove(row)
      return rows.map(({ doc }) => clone(doc))
    })
  }

  drop(): Promise<void> {
    return this.session.write((tables) => tables.drop(this.schema.name))
  }

  ensureIndex(definition: IndexDefinition): Promise<void> {
    return this.session.write(async (tables) => {
      const table = tables.ensure(this.schema)
      const known = table.indexes.get(definition.name)?.definition
      if (!known || known.terms !== definition.terms || shapeOf(known) !== shapeOf(definition)) {
        await table.addIndex(definition)
      }
    })
  }

  dropIndex(name: string): Promise<void> {
    return this.session.write((tables) => tables.peek(this.schema).dropIndex(name))
  }

  async describe(): Promise<CollectionDescription | undefined> {
    const table = (await this.session.tables()).get(this.schema.name)
    if (!table) return undefined
    const { primaryKey, lastId } = table
    return this.session.read({ ...this.schema, primaryKey }, (view) => ({
      primaryKey,
      lastId,
      indexes: Array.from(view.indexes.values(), ({ definition }) => ({ ...definition })),
    }))
  }

  reserveIds(lastId: number): Promise<void> {
    return this.session.write((tables) => tables.ensure(this.schema).reserveIds(lastId))
  }
}

function copyRow({ seq, doc }: Row): Row {
  return { seq, doc: clone(doc) }
}
