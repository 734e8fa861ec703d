import type { Condition } from '../../query/condition.js'
import type { Join } from './access.js'
import { allOf, anyOf, EMPTY, join, sql, type Sql } from './fragment.js'

/** How a query is shared between the database and the evaluator. */
export interface Plan {
  index?: string
  documents: Sql
  join?: Join
  /** False when the index holds all that the tests and the order need. */
  readsDocuments: boolean
  tests: Sql[]
  order: Sql[]
  /** A row for which one of these holds has its `seq` negated: if one is returned, the order cannot be trusted. */
  doubts: Sql[]
  /** The statement gives nothing once the layout is out of date. */
  guarded: boolean

  /** The conditions left to the evaluator. */
  leftover: Condition[]
  /** Whether the statement gives the rows in their final order, starting at `after`. */
  ordered: boolean
  /** What the statement skips and gives at most. */
  offset: number
  limit?: number
  /** What `selectList` gives, in a plan that was remembered. Its other fragments then hold stand-ins. */
  list?: Sql
  /** Plans a remembered query again, with its own values throughout. */
  afresh?(): Plan
}

// Together these keep a list well below the longest string that either database or Node allows.
const MOST_IN_ONE_STRING = 200
const LISTED_DOCUMENT = sql`CASE WHEN octet_length(doc) <= 1048576 THEN doc ELSE 'null' END`

/** Whether `selectList` may be used for this many documents. */
export function fitsOneString(limit: number | undefined): boolean {
  return limit !== undefined && limit <= MOST_IN_ONE_STRING
}

/** Gives `seq`. */
export function selectSeqs(plan: Plan): Sql {
  return select(plan, sql`${markedSeq(plan)} AS seq`)
}

/** Gives `seq` and the document. */
export function selectRows(plan: Plan): Sql {
  if (plan.readsDocuments) return select(plan, sql`${markedSeq(plan)} AS seq, d.doc`)
  return sql`SELECT s.seq, ${fetchDocument(plan)} FROM (${selectSeqs(plan)}) s`
}

/**
 * Gives what `selectRows` does as one JSON list: a `seq`, its document, the next `seq`. NULL for no rows.
 * A document that is too large for a list is `null` in it.
 */
export function selectList(plan: Plan): Sql {
  if (plan.list) return plan.list
  const [doc, rows] = plan.readsDocuments
    ? [LISTED_DOCUMENT, selectRows(plan)]
    : [fetchDocument(plan, LISTED_DOCUMENT), selectSeqs(plan)]
  return sql`SELECT '[' || string_agg(s.seq || ',' || ${doc}, ',') || ']' FROM (${rows}) s`
}

/** Counts all that matches, or up to `most`. */
export function selectCount(plan: Plan, most: number | undefined): Sql {
  if (most === undefined) return sql`SELECT count(*) ${source(plan)}`
  return sql`SELECT count(*) FROM (SELECT 1 ${source(plan)} LIMIT ${integer(most)}) s`
}

/** Cast, because SQLite would compile the statement again for each new value of a bare LIMIT parameter. */
export function integer(value: number): Sql {
  return sql`CAST(${Math.min(value, Number.MAX_SAFE_INTEGER)} AS BIGINT)`
}

export const DOCUMENT_SEQ = sql`d.seq`

function select(plan: Plan, columns: Sql): Sql {
  const { order, limit, offset } = plan
  const ordering = order.length > 0 ? sql` ORDER BY ${join(order, ', ')}` : EMPTY
  const limiting = limit !== undefined || offset > 0 ? sql` LIMIT ${integer(limit ?? Infinity)}` : EMPTY
  const skipping = offset > 0 ? sql` OFFSET ${integer(offset)}` : EMPTY
  return sql`SELECT ${columns} ${source(plan)}${ordering}${limiting}${skipping}`
}

/** Sorting and skipping happen on the index alone, and only the rows that remain are fetched. */
function fetchDocument({ documents }: Plan, column = sql`doc`): Sql {
  return sql`(SELECT ${column} FROM ${documents} d WHERE d.seq = abs(s.seq))`
}

function source({ documents, join: index, readsDocuments, tests }: Plan): Sql {
  if (!index) return sql`FROM ${documents} d WHERE ${allOf(tests)}`
  if (!readsDocuments) return sql`FROM ${index.table} i WHERE ${allOf(tests)}`
  // SQLite keeps the order of a CROSS JOIN.
  return sql`FROM ${index.table} i CROSS JOIN ${documents} d WHERE d.seq = ${index.seq} AND ${allOf(tests)}`
}

function markedSeq(plan: Plan): Sql {
  const seq = plan.join?.seq ?? DOCUMENT_SEQ
  return plan.doubts.length > 0 ? sql`CASE WHEN ${anyOf(plan.doubts)} THEN -${seq} ELSE ${seq} END` : seq
}
