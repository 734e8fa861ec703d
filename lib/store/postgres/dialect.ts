import type { Column, Dialect } from '../sql/dialect.js'
import { sql } from '../sql/fragment.js'
import { PostgresNode } from './json-node.js'
import { lockKey } from './lock-keys.js'

const KEY = 'TEXT COLLATE "C" NOT NULL'
const ARRAYS = { integer: 'BIGINT[]', text: 'TEXT[]', words: 'TSVECTOR[]' }
const LISTS = { integer: sql`BIGINT[]`, number: sql`NUMERIC[]`, text: sql`TEXT[]` }
const LAST_POSITION = 16_383
const MOST_POSITIONS = 255

/** `schema` is where the tables are; `qualified` says that the search path does not lead there. */
export function postgresDialect(schema: string, { qualified }: { qualified: boolean }): Dialect {
  const table = (name: string) => (qualified ? `"${schema}".${name}` : name)
  return {
    table,
    clustered: '',
    // jsonb forgets the order of fields, so the text is kept for reading and the jsonb for filtering.
    createDocuments: (name) => [
      `CREATE TABLE ${table(name)} (seq BIGINT PRIMARY KEY, id ${KEY} UNIQUE, doc TEXT NOT NULL, data JSONB GENERATED ALWAYS AS (doc::jsonb) STORED)`,
    ],
    createEntries(name, keys) {
      const columns = keys.map((key) => `${key.name} ${KEY}`)
      const order = keys.map((key) => (key.descending ? `${key.name} DESC` : key.name))
      return [
        `CREATE TABLE ${table(name)} (${columns.join(', ')}, seq BIGINT NOT NULL)`,
        // A primary key cannot be descending, and logical replication needs this in its place.
        `CREATE UNIQUE INDEX ${name}_keys ON ${table(name)} (${order.join(', ')}, seq)`,
        `ALTER TABLE ${table(name)} REPLICA IDENTITY USING INDEX ${name}_keys`,
      ]
    },
    // A statement of its own, so that the one after it sees what the last holder committed.
    lockCollection: (name) => `SELECT pg_advisory_xact_lock(${lockKey(schema, 'collection', name)}); `,
    analyze: (name) => [`ANALYZE ${table(name)}`],

    insertRows: (name, columns) =>
      `INSERT INTO ${table(name)} (${namesOf(columns)}) SELECT * FROM ${rowsOf(columns)}`,
    deleteRows(name, columns) {
      const same = columns.map((column) => `t.${column.name} = r.${column.name}`)
      return `DELETE FROM ${table(name)} t USING ${rowsOf(columns)} WHERE ${same.join(' AND ')}`
    },
    rewriteDocuments: (name) =>
      `UPDATE ${table(name)} t SET doc = r.doc FROM unnest(?::TEXT[], ?::BIGINT[]) r (doc, seq) WHERE t.seq = r.seq`,

    document: new PostgresNode(sql`d.data`),
    number: (value) => sql`CAST(${value} AS NUMERIC)`,
    oneOf: (subject, type, values) => sql`${subject} = ANY (CAST(${values} AS ${LISTS[type]}))`,

    search: {
      create: (name) => [
        `CREATE TABLE ${table(name)} (seq BIGINT PRIMARY KEY, words TSVECTOR NOT NULL)`,
        `CREATE INDEX ${name}_words ON ${table(name)} USING gin (words)`,
      ],
      seq: 'seq',
      vector,
      match(words) {
        const lexemes = [...new Set(words)].map(quote)
        return {
          test: sql`i.words @@ CAST(${lexemes.join(' & ')} AS TSQUERY)`,
          // With `&`, ts_rank would measure how close the words are, and not how often they occur.
          rank: sql`-ts_rank(i.words, CAST(${lexemes.join(' | ')} AS TSQUERY), 1)`,
        }
      },
    },

    explain: (statement) => sql`EXPLAIN ${statement}`,
  }
}

function namesOf(columns: readonly Column[]): string {
  return columns.map(({ name }) => name).join(', ')
}

function rowsOf(columns: readonly Column[]): string {
  return `unnest(${columns.map(({ type }) => `?::${ARRAYS[type]}`).join(', ')}) r (${namesOf(columns)})`
}

/** Written out, so that PostgreSQL's parser and dictionaries have no say in what a word is. */
function vector(words: readonly string[]): string {
  const positions = new Map<string, number[]>()
  for (const [place, word] of words.entries()) {
    const known = positions.get(word)
    if (!known) positions.set(word, [Math.min(place + 1, LAST_POSITION)])
    else if (place < LAST_POSITION && known.length < MOST_POSITIONS) known.push(place + 1)
  }
  return Array.from(positions, ([word, places]) => `${quote(word)}:${places.join()}`).join(' ')
}

function quote(word: string): string {
  return `'${word.replace(/['\\]/g, '\\$&')}'`
}
