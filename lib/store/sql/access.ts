import { conjuncts, type Condition } from '../../query/condition.js'
import type { SortKey } from '../../query/sort.js'
import type { Dialect } from './dialect.js'
import { allOf, join, sql, Sql } from './fragment.js'
import { keyTest, type KeyColumn } from './key-filter.js'
import { ID_WIDTH } from './keys.js'
import { samePath, type Index, type Layout } from './layout.js'

/** A way into a collection that reads fewer rows than all of them, or reads them in order. */
export interface Access {
  name: string
  /** A table to read as `i`, whose `seq` points at the documents, each at most once. */
  join?: Join
  /** On `i`, or on the documents, `d`, when there is no `join`. */
  tests: Sql[]
  /** The conditions that need no further check. */
  covers: readonly Condition[]
  /** The columns that hold the only value of their field, to sort by. */
  columns: readonly KeyColumn[]
  /** Whether it counts on what the layout says of an index, which another process may have changed. */
  trustsLayout: boolean
  score: number
}

export interface Join {
  table: Sql
  seq: Sql
}

/** The ids, or an index of values. */
interface Candidate {
  name: string
  table?: Sql
  unique: boolean
  columns: KeyColumn[]
}

interface Wish {
  conditions: readonly Condition[]
  sort: readonly SortKey[]
  limited: boolean
}

// There are no statistics, so these stand for how much each kind of test usually narrows a search.
const SCORE = {
  unique: 1000,
  equal: 100,
  oneOf: 80,
  union: 70,
  sortWithLimit: 50,
  bound: 30,
  flag: 10,
  sort: 5,
}
const MOST_TESTS_ON_COLUMN = 8
const MOST_BRANCHES = 32
const ENTRY_SEQ = sql`i.seq`

/** Chooses among the indexes of one layout. */
export class AccessChooser {
  readonly idColumn: KeyColumn
  /** The documents. */
  readonly table: Sql
  private readonly candidates: Candidate[]

  constructor(
    private readonly dialect: Dialect,
    layout: Layout,
  ) {
    this.table = new Sql(dialect.table(layout.table))
    this.idColumn = { path: [layout.primaryKey], descending: false, sql: sql`d.id`, width: ID_WIDTH }
    const indexes = layout.indexes.filter((index) => index.kind === 'values')
    this.candidates = [
      { name: layout.primaryKey, unique: true, columns: [this.idColumn] },
      ...indexes.map((index) => this.candidateOf(index)),
    ]
  }

  choose(wish: Wish): Access | undefined {
    const best = this.best(wish)
    if (best && best.score >= SCORE.union) return best
    for (const condition of wish.conditions) {
      const union = condition.op === 'or' ? this.union(condition.of) : undefined
      if (union) return union
    }
    return best
  }

  private candidateOf({ name, table, unique, fields, width }: Index): Candidate {
    const columns = fields.map((field, place) => ({ ...field, width, sql: new Sql(`i.k${place}`) }))
    return { name, table: new Sql(this.dialect.table(table)), unique, columns }
  }

  private best(wish: Wish): Access | undefined {
    let best: Access | undefined
    for (const candidate of this.candidates) {
      const access = this.through(candidate, wish)
      if (access && (!best || access.score > best.score)) best = access
    }
    return best
  }

  private through({ name, table, unique, columns }: Candidate, wish: Wish): Access | undefined {
    const tests: Sql[] = []
    const covers: Condition[] = []
    let score = 0
    let fixed = 0
    let seeking = true
    let repeats = false
    for (const [place, column] of columns.entries()) {
      const usable = this.usableOn(column, wish.conditions)
      const equality = usable.find(({ condition }) => condition.op === 'eq')
      // Two conditions on an array may be met by different members, so one entry answers for only one of them.
      const taken = column.many ? [equality ?? usable[0]].filter((one) => one !== undefined) : usable
      for (const { condition, test } of taken) {
        covers.push(condition)
        tests.push(test)
        score += seeking ? scoreOf(condition, unique && columns.length === 1) : 0
      }
      if (equality && fixed === place) fixed++
      seeking &&= equality !== undefined || taken.some(({ condition }) => condition.op === 'in')
      repeats ||= column.many === true && !equality
    }
    if (unique && fixed === columns.length && score >= SCORE.equal) score += SCORE.unique
    if (!repeats && givesOrder(columns, fixed, wish.sort))
      score += wish.limited ? SCORE.sortWithLimit : SCORE.sort
    if (score === 0) return undefined

    score += covers.length - columns.length / 100
    if (!table) return { name, tests, covers, columns, trustsLayout: false, score }
    if (repeats)
      return { name, tests: [among([entries(table, tests)])], covers, columns: [], trustsLayout: true, score }
    const single = columns.filter((column) => !column.many)
    return {
      name,
      join: { table, seq: ENTRY_SEQ },
      tests,
      covers,
      columns: single,
      trustsLayout: true,
      score,
    }
  }

  private usableOn(
    column: KeyColumn,
    conditions: readonly Condition[],
  ): { condition: Condition; test: Sql }[] {
    const usable = []
    for (const condition of conditions) {
      const test = keyTest(this.dialect, column, condition)
      if (test && usable.push({ condition, test }) === MOST_TESTS_ON_COLUMN) break
    }
    return usable
  }

  /** The rows that some branch of an `or` may match, when each branch has an index. */
  private union(branches: readonly Condition[]): Access | undefined {
    if (branches.length === 0 || branches.length > MOST_BRANCHES) return undefined
    const names = new Set<string>()
    const selects: Sql[] = []
    for (const branch of branches) {
      const access = this.best({ conditions: conjuncts(branch), sort: [], limited: false })
      if (!access) return undefined
      names.add(access.name)
      selects.push(access.join ? entries(access.join.table, access.tests) : this.documents(access.tests))
    }
    const name = [...names].join(', ')
    return { name, tests: [among(selects)], covers: [], columns: [], trustsLayout: true, score: SCORE.union }
  }

  private documents(tests: readonly Sql[]): Sql {
    return sql`SELECT d.seq FROM ${this.table} d WHERE ${allOf(tests)}`
  }
}

export function entries(table: Sql, tests: readonly Sql[]): Sql {
  return sql`SELECT i.seq FROM ${table} i WHERE ${allOf(tests)}`
}

export function among(selects: readonly Sql[]): Sql {
  return sql`d.seq IN (${join(selects, ' UNION ALL ')})`
}

function scoreOf(condition: Condition, unique: boolean): number {
  if (condition.op === 'not') return 0
  if (condition.op === 'in') return unique ? SCORE.unique : SCORE.oneOf
  if (condition.op === 'startsWith') return 2 * SCORE.bound
  if (condition.op !== 'eq') return SCORE.bound
  return condition.value === null || typeof condition.value === 'boolean' ? SCORE.flag : SCORE.equal
}

/** Whether the entries lie in the order of the first sort key, once the leading columns are fixed. */
function givesOrder(columns: readonly KeyColumn[], fixed: number, sort: readonly SortKey[]): boolean {
  const constant = columns.slice(0, fixed)
  const first = sort.find((key) => !constant.some((column) => samePath(column.path, key.path)))
  const next = columns[fixed]
  return first !== undefined && next !== undefined && !next.many && samePath(next.path, first.path)
}
