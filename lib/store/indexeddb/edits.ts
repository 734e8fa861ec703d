import type { Row } from '../../query/selection.js'
import type { Id } from '../../query/values.js'
import type { IndexDefinition } from '../store.js'
import { shapeOf } from '../memory/memory-index.js'
import type { Table } from '../memory/table.js'
import type { Tables } from '../memory/tables.js'
import type { Head } from './format.js'

/** What happened to one collection, on its way from memory to the disk or back. */
export interface Edit {
  name: string
  /** Absent when the collection was dropped. */
  head?: Head
  /** Whether `rows` are all that it has. */
  whole: boolean
  /** An id without a row was deleted. */
  rows: Map<Id, Row | undefined>
}

/** What the open write has done. */
export function pendingEdits({ current, committed, journal }: Tables): Edit[] {
  const edits: Edit[] = []
  for (const name of committed.keys())
    if (!current.has(name)) edits.push({ name, whole: true, rows: new Map() })
  for (const [name, table] of current) {
    const whole = committed.get(name) !== table
    if (!whole && !journal.hasTouched(table)) continue
    const rows: Edit['rows'] = new Map()
    for (const [id, before] of journal.committedRows.get(table) ?? [])
      if (table.get(id) !== before) rows.set(id, table.get(id))
    edits.push({ name, head: headOf(table), whole, rows })
  }
  return edits
}

export async function applyEdit(tables: Tables, { name, head, whole, rows }: Edit): Promise<void> {
  const known = Array.from(tables.current.get(name)?.indexes.values() ?? [], ({ definition }) => definition)
  if (whole) tables.drop(name)
  if (!head) return
  const table = tables.ensure(head)
  for (const { definition } of table.indexes.values())
    if (!head.indexes.some((stored) => isSame(stored, definition))) table.dropIndex(definition.name)
  // While it is empty, so that the terms functions that this tab was given meet the rows in `adopt`.
  if (whole) await addIndexes(table, head, known)
  await table.adopt(rows)
  await addIndexes(table, head, [])
  table.reserveIds(head.lastId)
  table.lastSeq = head.lastSeq
}

async function addIndexes(table: Table, { indexes }: Head, known: IndexDefinition[]): Promise<void> {
  for (const stored of indexes) {
    if (table.indexes.has(stored.name)) continue
    await table.addIndex(known.find((definition) => isSame(stored, definition)) ?? stored)
  }
}

function headOf({ name, primaryKey, lastId, lastSeq, indexes }: Table): Head {
  const stored = Array.from(indexes.values(), ({ definition: { terms, ...rest } }) => rest)
  return { name, primaryKey, lastId, lastSeq, indexes: stored }
}

function isSame(a: IndexDefinition, b: IndexDefinition): boolean {
  return a.name === b.name && a.version === b.version && shapeOf(a) === shapeOf(b)
}
