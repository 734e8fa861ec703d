import { compareText } from '../../query/compare.js'
import type { Id } from '../../query/values.js'
import { unsupportedFormat } from '../errors.js'
import type { Dialect } from './dialect.js'
import type { Connection, Queryable } from './driver.js'
import { sql, Sql } from './fragment.js'
import { indexOf, tableOf, type Layout, type StoredIndex } from './layout.js'

/** The version of the stored format: the tables here, the keys in keys.ts, and the words of the search index. */
export const FORMAT = 1

/** A collection's row in the catalog. */
export interface Entry {
  layout: Layout
  lastId: number
  lastSeq: number
  size: number
  /** Rises by one with each commit. */
  version: number
}

type EntryRow = [string, string, string, number, number, number, number]

export function checkFormat(format: unknown, location: string): void {
  if (format !== FORMAT) throw unsupportedFormat(location, `format ${String(format)}`, FORMAT)
}

/** The two tables that say what a database holds. */
export class Catalog {
  private readonly table: Sql
  private readonly formatTable: Sql

  constructor(private readonly dialect: Dialect) {
    this.table = new Sql(dialect.table('waypost_collections'))
    this.formatTable = new Sql(dialect.table('waypost_format'))
  }

  async create(connection: Connection): Promise<void> {
    await connection.run(sql`CREATE TABLE IF NOT EXISTS ${this.formatTable} (version INTEGER NOT NULL)`)
    if ((await this.format(connection)) !== undefined) return
    await connection.run(sql`INSERT INTO ${this.formatTable} VALUES (${FORMAT})`)
    await connection.run(sql`CREATE TABLE ${this.table} (
      table_name TEXT PRIMARY KEY, name TEXT NOT NULL, primary_key TEXT NOT NULL, revision TEXT NOT NULL,
      last_id BIGINT NOT NULL, last_seq BIGINT NOT NULL, size BIGINT NOT NULL, version BIGINT NOT NULL,
      last_changed TEXT, indexes TEXT NOT NULL
    )${new Sql(this.dialect.clustered)}`)
  }

  async format(db: Queryable): Promise<number | undefined> {
    return db.value<number>(sql`SELECT version FROM ${this.formatTable}`)
  }

  async names(db: Queryable): Promise<string[]> {
    const rows = await db.rows<[string]>(sql`SELECT name FROM ${this.table}`)
    return rows.map(([name]) => name).sort(compareText)
  }

  /** `known` saves parsing the indexes again when they have not changed. */
  async read(
    db: Queryable,
    name: string,
    { known, lock = false }: { known?: Layout; lock?: boolean } = {},
  ): Promise<Entry | undefined> {
    const table = known?.table ?? tableOf(name)
    const [row] = await db.rows<EntryRow>(
      new Sql(
        `${lock ? this.dialect.lockCollection(table) : ''}SELECT revision, primary_key, indexes, last_id, last_seq, size, version FROM ${this.table.text} WHERE table_name = '${table}'`,
      ),
    )
    if (!row) return undefined
    const [revision, primaryKey, json, lastId, lastSeq, size, version] = row
    if (known?.revision === revision) return { layout: known, lastId, lastSeq, size, version }
    const indexes = (JSON.parse(json) as StoredIndex[]).map((stored) => indexOf(table, stored))
    return { layout: { name, table, primaryKey, indexes, revision }, lastId, lastSeq, size, version }
  }

  async write(connection: Connection, entry: Entry, changed: readonly Id[] | undefined): Promise<void> {
    const { layout, lastId, lastSeq, size, version } = entry
    const indexes = JSON.stringify(
      layout.indexes.map(({ table: _table, width: _width, ...stored }) => stored),
    )
    await connection.run(sql`INSERT INTO ${this.table} VALUES (
        ${layout.table}, ${layout.name}, ${layout.primaryKey}, ${layout.revision},
        ${lastId}, ${lastSeq}, ${size}, ${version}, ${changed ? JSON.stringify(changed) : null}, ${indexes}
      ) ON CONFLICT (table_name) DO UPDATE SET
        primary_key = excluded.primary_key, revision = excluded.revision, last_id = excluded.last_id,
        last_seq = excluded.last_seq, size = excluded.size, version = excluded.version,
        last_changed = excluded.last_changed, indexes = excluded.indexes`)
  }

  async remove(connection: Connection, name: string): Promise<void> {
    await connection.run(sql`DELETE FROM ${this.table} WHERE table_name = ${tableOf(name)}`)
  }

  /** Each collection's name and version, and the JSON list of the ids in its last commit. */
  async versions(db: Queryable): Promise<[string, number, string | null][]> {
    return db.rows(sql`SELECT name, version, last_changed FROM ${this.table}`)
  }

  /** Holds only while the collection still has this layout, in the snapshot of the statement that it is part of. */
  isCurrent({ table, revision }: Layout): Sql {
    return new Sql(`(SELECT revision FROM ${this.table.text} WHERE table_name = '${table}') = ?`, [revision])
  }
}
