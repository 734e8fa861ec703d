import type { Dialect } from '../sql/dialect.js'
import { sql } from '../sql/fragment.js'
import { SqliteNode } from './json-node.js'

export const sqliteDialect: Dialect = {
  table: (name) => name,
  clustered: ' WITHOUT ROWID',
  createDocuments: (table) => [
    `CREATE TABLE ${table} (seq INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, doc TEXT NOT NULL)`,
  ],
  createEntries(table, keys) {
    const columns = keys.map(({ name }) => `${name} TEXT NOT NULL`)
    const order = keys.map(({ name, descending }) => (descending ? `${name} DESC` : name))
    return [
      `CREATE TABLE ${table} (${columns.join(', ')}, seq INTEGER NOT NULL, PRIMARY KEY (${order.join(', ')}, seq)) WITHOUT ROWID`,
    ]
  },
  // The one write lock of the file covers every collection.
  lockCollection: () => '',
  // Statements leave SQLite no choice of index, so it needs no statistics.
  analyze: () => [],

  insertRows(table, columns) {
    const values = columns.map(({ type }) => (type === 'integer' ? 'CAST(? AS INTEGER)' : '?'))
    return `INSERT INTO ${table} (${columns.map(({ name }) => name).join(', ')}) VALUES (${values.join(', ')})`
  },
  deleteRows: (table, columns) =>
    `DELETE FROM ${table} WHERE ${columns.map(({ name }) => `${name} = ?`).join(' AND ')}`,
  rewriteDocuments: (table) => `UPDATE ${table} SET doc = ? WHERE seq = ?`,

  document: new SqliteNode(sql`d.doc`),
  // Read as the stored number is: 1234567890123456800 is an integer to SQLite, and not the double it came from.
  number: (value) => sql`json_extract(${JSON.stringify(value)}, '$')`,
  oneOf: (subject, _type, values) =>
    sql`${subject} IN (SELECT value FROM json_each(${JSON.stringify(values)}))`,

  search: {
    // The words come split and folded, and this tokenizer breaks them only at the spaces between.
    create: (table) => [
      `CREATE VIRTUAL TABLE ${table} USING fts5(words, content='', contentless_delete=1, tokenize='ascii')`,
    ],
    seq: 'rowid',
    vector: (words) => words.join(' '),
    match: (words) => ({
      test: sql`i.words MATCH ${[...new Set(words)].map((word) => `"${word.replaceAll('"', '""')}"`).join(' ')}`,
      rank: sql`i.rank`,
    }),
  },

  explain: (statement) => sql`EXPLAIN QUERY PLAN ${statement}`,
}
