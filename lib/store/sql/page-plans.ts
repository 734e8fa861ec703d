import { and, conjuncts, type Condition } from '../../query/condition.js'
import type { Value } from '../../query/values.js'
import type { StoreQuery } from '../store.js'
import { Sql } from './fragment.js'
import { ID_WIDTH, keyOf } from './keys.js'
import type { Layout } from './layout.js'
import { fitsOneString, selectList, type Plan } from './plan.js'

interface Template {
  plan: Plan
  list: Sql
  /** For each operand, its place among the statement's values. */
  places: number[]
}

const MOST_SHAPES = 200

/**
 * Remembers the plans of the commonest query, a short page of the documents with given values, by its shape.
 * A shape is planned once with stand-ins for its operands, and only their keys differ from call to call.
 */
export class PagePlans {
  /** `null` for a shape that has to be planned each time. */
  private readonly templates = new Map<string, Template | null>()
  /** A string up to this long has the same key in every index. */
  private readonly width: number

  constructor(
    readonly layout: Layout,
    private readonly makePlan: (query: StoreQuery) => Plan,
  ) {
    this.width = Math.min(ID_WIDTH, ...layout.indexes.map(({ width }) => width))
  }

  planFor(query: StoreQuery): Plan {
    const keys: string[] = []
    const shape = this.shapeOf(query, keys)
    const template = shape === undefined ? null : this.templateFor(shape, query)
    if (!template) return this.makePlan(query)
    const values = template.list.values.slice()
    for (let operand = 0; operand < keys.length; operand++) values[template.places[operand]!] = keys[operand]
    return { ...template.plan, list: new Sql(template.list.text, values), afresh: () => this.makePlan(query) }
  }

  /** Also collects the keys of the operands. No field name holds a dot or U+0000. */
  private shapeOf(
    { where, sort, skip, limit, after, search, terms }: StoreQuery,
    keys: string[],
  ): string | undefined {
    if (after || search || terms || !fitsOneString(limit)) return undefined
    let shape = `${skip} ${limit}`
    for (const condition of conjuncts(where)) {
      if (condition.op !== 'eq') return undefined
      const { path, value } = condition
      if (typeof value === 'string' ? value.length > this.width : !isOperand(value) && !isFlag(value))
        return undefined
      if (isOperand(value)) keys.push(keyOf(value, this.width))
      shape += `\0${isOperand(value) ? '?' : value}=${path.join('.')}`
    }
    for (const { path, descending } of sort) shape += `\0${descending ? '-' : '+'}${path.join('.')}`
    return shape
  }

  private templateFor(shape: string, query: StoreQuery): Template | null {
    let template = this.templates.get(shape)
    if (template === undefined) {
      if (this.templates.size >= MOST_SHAPES) this.templates.clear()
      this.templates.set(shape, (template = this.makeTemplate(query)))
    }
    return template
  }

  private makeTemplate(query: StoreQuery): Template | null {
    const standIns: string[] = []
    const conditions = conjuncts(query.where).map((condition): Condition => {
      if (condition.op !== 'eq' || !isOperand(condition.value)) return condition
      // No real value can be mistaken for this one.
      standIns.push(`\0${standIns.length}`)
      return { ...condition, value: standIns.at(-1)! }
    })
    const plan = this.makePlan({ ...query, where: and(conditions) })
    if (!plan.ordered || plan.leftover.length > 0 || !fitsOneString(plan.limit)) return null
    const list = selectList(plan)
    const places = standIns.map((standIn) => list.values.indexOf(keyOf(standIn, this.width)))
    // An operand without a key is tested on the JSON, where the SQL depends on its type.
    return places.includes(-1) ? null : { plan: { ...plan, list, afresh: undefined }, list, places }
  }
}

function isOperand(value: Value): boolean {
  return typeof value === 'number' || typeof value === 'string'
}

/** These change the choice of index, so they are part of the shape. */
function isFlag(value: Value): boolean {
  return typeof value === 'boolean' || value === null
}
