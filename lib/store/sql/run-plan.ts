import { and } from '../../query/condition.js'
import { matcher } from '../../query/match.js'
import { orderOf, Selector, type Position, type Row } from '../../query/selection.js'
import type { Doc, Value } from '../../query/values.js'
import type { StoreQuery } from '../store.js'
import type { Queryable } from './driver.js'
import { fitsOneString, selectCount, selectList, selectRows, selectSeqs, type Plan } from './plan.js'
import { parseStored } from './stored-json.js'

// Each of these gives `undefined` when the database met a row that it could not sort.

type StoredRow = [seq: number, doc: string]

export async function readRows(db: Queryable, plan: Plan, query: StoreQuery): Promise<Row[] | undefined> {
  if (!plan.ordered) {
    const selector = new Selector({ ...query, where: and(plan.leftover) })
    // The rows come in no order, which is harmless: a selection that is left to the evaluator is a sorted one.
    await db.scan<StoredRow>(selectRows(plan), ([seq, doc]) => selector.add({ seq, doc: parseStored(doc) }))
    return selector.rows()
  }
  if (plan.leftover.length > 0) return scanInOrder(db, plan, query, (row) => row)

  const rows = await fetchRows(db, plan)
  if (plan.doubts.length > 0 && rows.some(({ seq }) => seq < 0)) return undefined
  return query.skip > plan.offset ? rows.slice(query.skip - plan.offset) : rows
}

/** The `seq` of each row that `readRows` would give, holding no document for longer than it takes to test it. */
export async function readSeqs(db: Queryable, plan: Plan, query: StoreQuery): Promise<number[] | undefined> {
  if (!plan.ordered) return sortSeqs(db, plan, query)
  if (plan.leftover.length > 0) return scanInOrder(db, plan, query, (row) => row.seq)
  const seqs = await db.integers(selectSeqs(plan))
  if (plan.doubts.length > 0 && seqs.some((seq) => seq < 0)) return undefined
  return query.skip > plan.offset ? seqs.slice(query.skip - plan.offset) : seqs
}

/** For a query without `after`. */
export async function readCount(db: Queryable, plan: Plan, query: StoreQuery): Promise<number> {
  const most = query.limit === undefined ? undefined : query.skip + query.limit
  if (plan.leftover.length === 0) return inWindow((await db.value<number>(selectCount(plan, most)))!, query)
  const matches = matcher(and(plan.leftover))
  let count = 0
  await db.scan<StoredRow>(selectRows(plan), ([, doc]) => !matches(parseStored(doc)) || ++count !== most)
  return inWindow(count, query)
}

export function inWindow(count: number, { skip, limit = Infinity }: StoreQuery): number {
  return Math.min(Math.max(count - skip, 0), limit)
}

async function fetchRows(db: Queryable, plan: Plan): Promise<Row[]> {
  if (!fitsOneString(plan.limit)) return fetchEach(db, plan)
  // A page is quicker as one string, since the driver's cost is by the row.
  const list = parseStored<Value[]>((await db.value<string | null>(selectList(plan))) ?? '[]')
  const rows: Row[] = []
  for (let place = 0; place < list.length; place += 2) {
    if (list[place + 1] === null) return fetchEach(db, plan.afresh?.() ?? plan)
    rows.push({ seq: list[place] as number, doc: list[place + 1] as Doc })
  }
  return rows
}

async function fetchEach(db: Queryable, plan: Plan): Promise<Row[]> {
  return (await db.rows<StoredRow>(selectRows(plan))).map(([seq, doc]) => ({ seq, doc: parseStored(doc) }))
}

async function scanInOrder<T>(
  db: Queryable,
  plan: Plan,
  { skip, limit = Infinity }: StoreQuery,
  keep: (row: Row) => T,
): Promise<T[] | undefined> {
  const matches = matcher(and(plan.leftover))
  const kept: T[] = []
  let skipped = 0
  let trusted = true
  await db.scan<StoredRow>(selectRows(plan), ([seq, text]) => {
    const doc = parseStored(text)
    if (!matches(doc)) return true
    if (seq < 0) return (trusted = false)
    if (skipped < skip) skipped++
    else if (kept.length < limit) kept.push(keep({ seq, doc }))
    return kept.length < limit
  })
  return trusted ? kept : undefined
}

async function sortSeqs(db: Queryable, plan: Plan, query: StoreQuery): Promise<number[]> {
  const { after, skip, limit = Infinity } = query
  const matches = matcher(and(plan.leftover))
  const order = orderOf(query)
  const positions: Position[] = []
  await db.scan<StoredRow>(selectRows(plan), ([seq, text]) => {
    const doc = parseStored(text)
    if (!matches(doc)) return true
    const position = order.positionOf({ seq, doc })
    if (!after || order.compare(position, after) > 0) positions.push(position)
    return true
  })
  return positions
    .sort(order.compare)
    .slice(skip, skip + limit)
    .map(({ seq }) => seq)
}
