import { setImmediate } from 'node:timers/promises'
import { WaypostError } from '../../support/errors.js'
import type { CollectionSchema } from '../store.js'
import type { Dialect } from './dialect.js'
import { EMPTY, sql, Sql } from './fragment.js'
import { IndexEntries } from './index-entries.js'
import { NULL_KEY } from './keys.js'
import { withIndexes, type Index, type Layout } from './layout.js'
import { integer } from './plan.js'
import { parseStored } from './stored-json.js'
import { STALE_KEY } from './terms.js'
import type { Unit } from './unit.js'
import { Writer } from './writer.js'

const PAGE = 1000
const MOST_FIELDS = 16

/** Makes, fills and drops the tables of a collection's indexes, inside a transaction. */
export class IndexBuilder {
  private readonly dialect: Dialect

  constructor(
    private readonly unit: Unit,
    private readonly schema: CollectionSchema,
  ) {
    this.dialect = unit.engine.dialect
  }

  async ensure(index: Index): Promise<void> {
    const entry = await new Writer(this.unit, this.schema).open()
    const { layout } = entry
    if (layout.indexes.some(({ table }) => table === index.table)) return this.mendTerms(index)
    if (index.kind === 'values' && index.fields.length > MOST_FIELDS) {
      throw new WaypostError(
        'STORE_INDEX_TOO_WIDE',
        `An index takes up to ${MOST_FIELDS} fields. Leave some out.`,
      )
    }

    const kept = await this.dropTables(
      layout,
      ({ name, kind }) => name === index.name || (kind === 'search' && index.kind === 'search'),
    )
    await this.unit.execute(this.definition(index))
    const built = await this.fill(layout, index, { onlyStale: false })
    if (entry.size > PAGE)
      await this.unit.execute([layout, index].flatMap(({ table }) => this.dialect.analyze(table)))
    this.unit.record(layout.name, { ...entry, layout: withIndexes(layout, [...kept, built]) }, [])
  }

  async drop(name: string): Promise<void> {
    const entry = await this.unit.entry(this.schema.name)
    if (!entry?.layout.indexes.some((index) => index.name === name)) return
    const kept = await this.dropTables(entry.layout, (index) => index.name === name)
    this.unit.record(this.schema.name, { ...entry, layout: withIndexes(entry.layout, kept) }, [])
  }

  /** Indexes the documents that were written where the terms function was not known. */
  async mendTerms(index: Index): Promise<void> {
    const layout = (await this.unit.entry(this.schema.name))?.layout
    const exists = layout?.indexes.some(({ table }) => table === index.table)
    if (exists && this.unit.engine.termsFunctions.has(index.table))
      await this.fill(layout!, index, { onlyStale: true })
  }

  /** Resolves to the indexes that remain. */
  private async dropTables({ indexes }: Layout, unwanted: (index: Index) => boolean): Promise<Index[]> {
    await this.unit.execute(
      indexes.filter(unwanted).map(({ table }) => `DROP TABLE IF EXISTS ${this.dialect.table(table)}`),
    )
    return indexes.filter((index) => !unwanted(index))
  }

  private definition({ kind, table, fields, unique }: Index): string[] {
    const { dialect } = this
    if (kind === 'search') return dialect.search.create(table)
    const name = dialect.table(table)
    const keys = kind === 'terms' ? ['k0'] : fields.map((_, place) => `k${place}`)
    const statements = dialect.createEntries(
      table,
      keys.map((key, place) => ({ name: key, descending: kind === 'values' && fields[place]!.descending })),
    )
    if (kind === 'terms') statements.push(`CREATE INDEX ${table}_seq ON ${name} (seq)`)
    if (unique) {
      const present = keys.map((key) => `${key} > '${NULL_KEY}'`).join(' AND ')
      statements.push(`CREATE UNIQUE INDEX ${table}_unique ON ${name} (${keys.join(', ')}) WHERE ${present}`)
    }
    return statements
  }

  private async fill(layout: Layout, index: Index, { onlyStale }: { onlyStale: boolean }): Promise<Index> {
    const documents = new Sql(this.dialect.table(layout.table))
    const stale = sql` AND seq IN (SELECT seq FROM ${new Sql(this.dialect.table(index.table))} WHERE k0 = ${STALE_KEY})`
    for (let last = 0; ;) {
      const rows = await this.unit.db.rows<[number, string]>(
        sql`SELECT seq, doc FROM ${documents} WHERE seq > ${integer(last)}${onlyStale ? stale : EMPTY} ORDER BY seq LIMIT ${integer(PAGE)}`,
      )
      const changes = rows.map(([seq, text]) => {
        const doc = parseStored(text)
        return { seq, doc, previous: onlyStale ? doc : undefined }
      })
      index = await new IndexEntries(this.unit, layout.name, index).apply(changes)
      if (rows.length < PAGE) return index
      last = rows.at(-1)![0]
      await setImmediate()
    }
  }
}
