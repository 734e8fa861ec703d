import type pg from 'pg'
import type { Queryable } from '../sql/driver.js'
import { sql, Sql } from '../sql/fragment.js'
import { isUnavailable, translate } from './errors.js'
import type { PostgresSettings } from './url.js'

const MOST_ROWS = 5000
const MOST_CHARACTERS = 8_000_000

/** Statements on one connection. */
export class Link implements Queryable {
  /** Whether the connection is no use any more. */
  broken = false

  constructor(
    readonly client: pg.ClientBase,
    private readonly settings: PostgresSettings,
  ) {}

  /** Text without parameters may hold several statements, and gives the result of the last. */
  async query({ text, values }: Sql): Promise<pg.QueryArrayResult> {
    let count = 0
    const numbered = text.replaceAll('?', () => `$${++count}`)
    try {
      const result = await this.client.query({
        text: numbered,
        values: values as unknown[],
        rowMode: 'array',
      })
      return Array.isArray(result) ? result.at(-1) : result
    } catch (cause) {
      const error = translate(cause, this.settings)
      this.broken ||= isUnavailable(error)
      throw error
    }
  }

  async run(statement: Sql): Promise<void> {
    await this.query(statement)
  }

  async rows<Columns extends unknown[]>(statement: Sql): Promise<Columns[]> {
    return (await this.query(statement)).rows as Columns[]
  }

  async value<T>(statement: Sql): Promise<T | undefined> {
    return (await this.rows<[T]>(statement))[0]?.[0]
  }

  async integers(statement: Sql): Promise<number[]> {
    return JSON.parse((await this.value<string>(sql`SELECT array_to_json(ARRAY(${statement}))`))!) as number[]
  }

  /** Needs an open transaction. */
  async scan<Columns extends unknown[]>(statement: Sql, visit: (row: Columns) => boolean): Promise<void> {
    await this.run(sql`DECLARE waypost NO SCROLL CURSOR FOR ${statement}`)
    try {
      for (let size = 100; ; size = 1000) {
        const rows = await this.rows<Columns>(new Sql(`FETCH ${size} FROM waypost`))
        if (!rows.every((row) => visit(row)) || rows.length < size) return
      }
    } finally {
      // This fails only when the transaction has, and the cursor goes with it.
      await this.run(sql`CLOSE waypost`).catch(() => {})
    }
  }

  /** Sends each column as one array, many rows to a statement. */
  async runForRows(text: string, rows: readonly unknown[][]): Promise<void> {
    for (const chunk of chunks(rows)) {
      const columns = chunk[0]!.map((_, place) => chunk.map((row) => row[place]))
      await this.run(new Sql(text, columns))
    }
  }
}

function* chunks(rows: readonly unknown[][]): Generator<unknown[][]> {
  let chunk: unknown[][] = []
  let characters = 0
  for (const row of rows) {
    for (const value of row) if (typeof value === 'string') characters += value.length
    if (chunk.push(row) < MOST_ROWS && characters < MOST_CHARACTERS) continue
    yield chunk
    chunk = []
    characters = 0
  }
  if (chunk.length > 0) yield chunk
}
