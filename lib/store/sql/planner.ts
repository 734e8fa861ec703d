import { conjuncts, type Condition } from '../../query/condition.js'
import { orderOf } from '../../query/selection.js'
import type { SortKey } from '../../query/sort.js'
import { noSearchIndex, noTermsIndex } from '../errors.js'
import type { CollectionSchema, StoreQuery } from '../store.js'
import { AccessChooser, among, entries, type Access } from './access.js'
import type { Catalog } from './catalog.js'
import type { Dialect } from './dialect.js'
import { anyOf, FALSE, sql, Sql } from './fragment.js'
import { JsonFilter } from './json-filter.js'
import { samePath, type Index, type Layout } from './layout.js'
import { DOCUMENT_SEQ, integer, type Plan } from './plan.js'
import { afterTest, jsonTerm, keyTerm, type SortTerm } from './sort-terms.js'
import { termKey } from './terms.js'

export interface PlanOptions {
  /** 'evaluator' leaves the order to JavaScript; 'none' is for a count. */
  order: 'sql' | 'evaluator' | 'none'
  /** Whether the layout may be out of date. */
  guard: boolean
  types?: CollectionSchema['types']
}

const MOST_SORT_KEYS = 16

/** Gives the database all of a query that it can answer exactly. One planner serves one layout. */
export class Planner {
  private readonly chooser: AccessChooser
  private readonly guard: Sql

  constructor(
    private readonly dialect: Dialect,
    catalog: Catalog,
    readonly layout: Layout,
  ) {
    this.chooser = new AccessChooser(dialect, layout)
    this.guard = catalog.isCurrent(layout)
  }

  plan(query: StoreQuery, options: PlanOptions): Plan {
    const conditions = conjuncts(query.where)
    const sort = options.order === 'sql' ? query.sort : []
    const access = query.search
      ? this.searchAccess(query.search)
      : query.terms
        ? undefined
        : this.chooser.choose({ conditions, sort, limited: query.limit !== undefined })
    const plan: Plan = {
      index: access?.name,
      documents: this.chooser.table,
      join: access?.join,
      readsDocuments: !access?.join,
      tests: access?.tests ?? [],
      order: [],
      doubts: [],
      guarded: options.guard && access?.trustsLayout === true,
      leftover: [],
      ordered: false,
      offset: 0,
    }
    if (plan.guarded) plan.tests.push(this.guard)
    if (query.terms) this.addTerms(plan, query.terms)
    this.addFilter(plan, conditions, access)
    if (options.order === 'sql') this.addOrder(plan, query, access, options)
    return plan
  }

  /** The index that a search or a lookup by terms needs. */
  indexFor(wanted: 'search' | { terms: string }): Index | undefined {
    return this.layout.indexes.find((index) =>
      wanted === 'search' ? index.kind === 'search' : index.kind === 'terms' && index.name === wanted.terms,
    )
  }

  private searchAccess(words: readonly string[]): Access {
    const index = this.indexFor('search')
    if (!index) throw noSearchIndex(this.layout.name)
    const { search } = this.dialect
    return {
      name: index.name,
      join: { table: new Sql(this.dialect.table(index.table)), seq: new Sql(`i.${search.seq}`) },
      tests: [words.length > 0 ? search.match(words).test : FALSE],
      covers: [],
      columns: [],
      trustsLayout: false,
      score: 0,
    }
  }

  private addTerms(plan: Plan, { index: name, keys }: NonNullable<StoreQuery['terms']>): void {
    const index = this.indexFor({ terms: name })
    if (!index) throw noTermsIndex(this.layout.name, name)
    const test = this.dialect.oneOf(
      sql`i.k0`,
      'text',
      keys.map((key) => termKey(key, index.width)),
    )
    plan.tests.push(among([entries(new Sql(this.dialect.table(index.table)), [test])]))
    plan.index ??= name
    plan.readsDocuments = true
  }

  private addFilter(plan: Plan, conditions: readonly Condition[], access: Access | undefined): void {
    let filter: JsonFilter | undefined
    for (const condition of conditions) {
      if (access?.covers.includes(condition)) continue
      const test = (filter ??= new JsonFilter(this.dialect)).compile(condition)
      if (test) plan.tests.push(test)
      else plan.leftover.push(condition)
      plan.readsDocuments = true
    }
  }

  private addOrder(plan: Plan, query: StoreQuery, access: Access | undefined, options: PlanOptions): void {
    const { sort, after, search } = query
    if (sort.length > MOST_SORT_KEYS || (sort.length === 0 && orderOf(query).sorted)) return
    const terms = sort.map((key) => this.termOf(key, access, options))
    if (!terms.every((term) => term !== undefined)) return

    const seq = plan.join?.seq ?? DOCUMENT_SEQ
    // Rows that JSON terms cannot place come first, and are never skipped, so that they cannot go unseen.
    const misfits = terms.filter((term) => term.readsJson).map((term) => term.doubt!)
    if (after) {
      const test = afterTest(terms, after.keys, sql`${seq} > ${integer(after.seq)}`)
      if (!test) return
      plan.tests.push(anyOf([...misfits, test]))
    }
    if (misfits.length > 0) plan.order.push(sql`CASE WHEN ${anyOf(misfits)} THEN 0 ELSE 1 END`)
    if (search?.length && sort.length === 0 && !after) plan.order.push(this.dialect.search.match(search).rank)
    for (const { order, doubt } of terms) {
      plan.order.push(order)
      if (doubt) plan.doubts.push(doubt)
    }
    const byId = sort.some((key) => samePath(key.path, this.chooser.idColumn.path))
    if (!byId) plan.order.push(seq)
    plan.readsDocuments ||= byId || misfits.length > 0
    plan.ordered = true

    if (plan.leftover.length > 0) return
    plan.offset = misfits.length > 0 ? 0 : query.skip
    if (query.limit !== undefined) plan.limit = query.skip - plan.offset + query.limit
  }

  private termOf(key: SortKey, access: Access | undefined, { types }: PlanOptions): SortTerm | undefined {
    const { idColumn } = this.chooser
    if (samePath(key.path, idColumn.path)) return keyTerm(idColumn, key)
    const column = access?.columns.find(({ path }) => samePath(path, key.path))
    if (column) return keyTerm(column, key)
    // SQL would sort these, find that it cannot place them, and leave it all to be done again.
    const type = types?.[key.path.join('.')]
    return type === 'array' || type === 'object' ? undefined : jsonTerm(this.dialect, key)
  }
}
