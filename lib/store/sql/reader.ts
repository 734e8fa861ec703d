import { ALL, type Condition } from '../../query/condition.js'
import { orderOf, type Row } from '../../query/selection.js'
import type { Doc, Id } from '../../query/values.js'
import { noSearchIndex, noTermsIndex, wrongPrimaryKey } from '../errors.js'
import type { CollectionSchema, Explanation, StoreQuery } from '../store.js'
import type { Entry } from './catalog.js'
import type { Queryable } from './driver.js'
import type { Engine } from './engine.js'
import { MissingTable } from '../faults.js'
import { sql, Sql } from './fragment.js'
import { ID_WIDTH, keyOf } from './keys.js'
import type { Index, Layout } from './layout.js'
import { PagePlans } from './page-plans.js'
import { selectRows, type Plan } from './plan.js'
import type { PlanOptions } from './planner.js'
import { inWindow, readCount, readRows, readSeqs } from './run-plan.js'
import { parseStored } from './stored-json.js'
import { STALE_KEY } from './terms.js'

/** The database as one session sees it. */
export interface View {
  readonly db: Queryable
  /** Whether nobody else can change a collection once `entry` has read it. */
  readonly locks: boolean
  entry(name: string): Promise<Entry | undefined>
  /** A layout that was current a short while ago. */
  recentLayout(name: string): Layout | undefined
}

type Read<T> = (db: Queryable, plan: Plan, query: StoreQuery) => Promise<T | undefined>

/** Reads one collection. Its idea of the layout may be old, and it starts again when that turns out to matter. */
export class Reader {
  private selectById?: string
  private pagePlans?: PagePlans

  constructor(
    private readonly engine: Engine,
    private readonly view: View,
    private readonly schema: CollectionSchema,
  ) {}

  async entry(): Promise<Entry | undefined> {
    const { name, primaryKey } = this.schema
    const entry = await this.view.entry(name)
    if (!entry || entry.layout.primaryKey === primaryKey) return entry
    throw wrongPrimaryKey(name, entry.layout.primaryKey, primaryKey)
  }

  async get(id: Id): Promise<Doc | undefined> {
    const layout = this.recentLayout() ?? (await this.entry())?.layout
    if (!layout) return undefined
    this.selectById ??= `SELECT doc FROM ${this.engine.dialect.table(layout.table)} WHERE id = ?`
    try {
      const text = await this.view.db.value<string>(new Sql(this.selectById, [keyOf(id, ID_WIDTH)]))
      return text === undefined ? undefined : parseStored(text)
    } catch (error) {
      if (error instanceof MissingTable && (await this.hasChanged(layout))) return this.get(id)
      throw error
    }
  }

  find(query: StoreQuery): Promise<Row[]> {
    return this.read(query, 'sql', readRows, [])
  }

  seqs(query: StoreQuery): Promise<number[]> {
    return this.read(query, 'sql', readSeqs, [])
  }

  async count(query: StoreQuery): Promise<number> {
    if (query.after) return (await this.seqs(query)).length
    if (query.where !== ALL || query.search || query.terms) return this.read(query, 'none', readCount, 0)
    return inWindow((await this.entry())?.size ?? 0, query)
  }

  /** In any order, and without those that are gone. */
  async rowsAt(seqs: readonly number[]): Promise<Row[]> {
    const layout = (await this.entry())?.layout
    if (!layout) return []
    const { dialect } = this.engine
    const rows = await this.view.db.rows<[number, string]>(
      sql`SELECT seq, doc FROM ${new Sql(dialect.table(layout.table))} WHERE ${dialect.oneOf(sql`seq`, 'integer', seqs)}`,
    )
    return rows.map(([seq, doc]) => ({ seq, doc: parseStored(doc) }))
  }

  /** The last `seq`, when the query reads the collection itself in insertion order and so can go page by page. */
  async endOfScan(query: StoreQuery): Promise<number | undefined> {
    const entry = await this.entry()
    if (!entry) return undefined
    const { index } = this.plan(entry.layout, query, 'sql')
    return index === undefined && !orderOf(query).sorted ? entry.lastSeq : undefined
  }

  /** The terms index of this name, when some documents were written without its function. */
  async staleTerms(name: string): Promise<Index | undefined> {
    const layout = (await this.entry())?.layout
    const index = layout && this.engine.planner(layout).indexFor({ terms: name })
    if (!index) return undefined
    const table = new Sql(this.engine.dialect.table(index.table))
    const seq = await this.view.db.value(
      sql`SELECT seq FROM ${table} WHERE k0 = ${STALE_KEY} ORDER BY seq LIMIT 1`,
    )
    return seq === undefined ? undefined : index
  }

  async explain(query: StoreQuery): Promise<Explanation> {
    const layout = (await this.entry())?.layout
    if (!layout) return { leftover: [] }
    const plan = this.plan(layout, query, 'sql')
    const statement = selectRows(plan)
    const steps = await this.view.db.rows<string[]>(this.engine.dialect.explain(statement))
    const leftover = plan.leftover.map(describe)
    if (!plan.ordered) leftover.push('sort')
    if (query.limit !== undefined && plan.limit === undefined) leftover.push('limit')
    return {
      sql: statement.text,
      parameters: [...statement.values],
      ...(plan.index !== undefined && { index: plan.index }),
      plan: steps.map((step) => step.at(-1)!),
      leftover,
    }
  }

  private async read<T extends number | unknown[]>(
    query: StoreQuery,
    order: PlanOptions['order'],
    read: Read<T>,
    nothing: T,
  ): Promise<T> {
    const recent = query.search || query.terms ? undefined : this.recentLayout()
    const layout = recent ?? (await this.entry())?.layout
    if (!layout) {
      if (query.search) throw noSearchIndex(this.schema.name)
      if (query.terms) throw noTermsIndex(this.schema.name, query.terms.index)
      return nothing
    }
    const remembers = read === readRows && order === 'sql' && !this.view.locks
    const plan = remembers ? this.pagePlansOf(layout).planFor(query) : this.plan(layout, query, order)
    let result: T | undefined
    try {
      result = await read(this.view.db, plan, query)
    } catch (error) {
      if (error instanceof MissingTable && (await this.hasChanged(layout)))
        return this.read(query, order, read, nothing)
      throw error
    }
    if (result === undefined) return this.read(query, 'evaluator', read, nothing)
    const empty = typeof result === 'number' ? result === 0 : result.length === 0
    return empty && plan.guarded && (await this.hasChanged(layout))
      ? this.read(query, order, read, nothing)
      : result
  }

  private recentLayout(): Layout | undefined {
    const layout = this.view.recentLayout(this.schema.name)
    return layout?.primaryKey === this.schema.primaryKey ? layout : undefined
  }

  private pagePlansOf(layout: Layout): PagePlans {
    if (this.pagePlans?.layout !== layout) {
      this.pagePlans = new PagePlans(layout, (query) => this.plan(layout, query, 'sql'))
    }
    return this.pagePlans
  }

  private plan(layout: Layout, query: StoreQuery, order: PlanOptions['order']): Plan {
    return this.engine
      .planner(layout)
      .plan(query, { order, guard: !this.view.locks, types: this.schema.types })
  }

  private async hasChanged(layout: Layout): Promise<boolean> {
    return (await this.entry())?.layout.revision !== layout.revision
  }
}

function describe(condition: Condition): string {
  if (condition.op === 'not') return `not ${describe(condition.of)}`
  return 'path' in condition ? `${condition.op} ${condition.path.join('.')}` : condition.op
}
