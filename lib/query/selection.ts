import { compare } from './compare.js'
import { conjuncts, type Condition } from './condition.js'
import { matcher } from './match.js'
import { someAt } from './path.js'
import { sortValue, type SortKey } from './sort.js'
import type { Doc, Value } from './values.js'

/** A stored document. `seq` rises with each insert and survives updates: it is the order of ties. */
export interface Row {
  seq: number
  doc: Doc
}

/** A place in an ordered result. */
export interface Position {
  keys: Value[]
  seq: number
}

/** Which rows, in what order. Without `sort`, a `$near` in `where` orders by distance. */
export interface Selection {
  where: Condition
  sort: readonly SortKey[]
  /** Only rows that come after this place. Applies before `skip`. */
  after?: Position
  skip: number
  limit?: number
}

export interface Order {
  /** False when rows simply come in insertion order. */
  sorted: boolean
  positionOf(row: Row): Position
  compare(a: Position, b: Position): number
}

export function orderOf({ where, sort }: Pick<Selection, 'where' | 'sort'>): Order {
  const distance = sort.length === 0 ? nearness(where) : undefined
  return {
    sorted: sort.length > 0 || distance !== undefined,
    positionOf: ({ doc, seq }) => ({
      keys: distance ? [distance(doc)] : sort.map((key) => sortValue(doc, key)),
      seq,
    }),
    compare(a, b) {
      for (let index = 0; index < a.keys.length; index++) {
        const order = compare(a.keys[index], b.keys[index])
        if (order !== 0) return sort[index]?.descending ? -order : order
      }
      return a.seq - b.seq
    },
  }
}

function nearness(where: Condition): ((doc: Doc) => number) | undefined {
  const near = conjuncts(where).find((condition) => condition.op === 'geo' && condition.distance)
  if (near?.op !== 'geo') return undefined
  return (doc) => {
    let least = Infinity
    someAt(doc, near.path, (value) => {
      least = Math.min(least, near.distance!(value))
      return false
    })
    return least
  }
}

/** Evaluates a selection over rows that arrive in insertion order. With a limit, it holds few of them at once. */
export class Selector {
  private readonly matches: (doc: Doc) => boolean
  private readonly order: Order
  private readonly wanted: number
  private kept: { row: Row; position: Position }[] = []

  constructor(private readonly selection: Selection) {
    this.matches = matcher(selection.where)
    this.order = orderOf(selection)
    this.wanted = selection.skip + (selection.limit ?? Infinity)
  }

  /** Returns false once no later row can change the result. */
  add(row: Row): boolean {
    if (!this.matches(row.doc)) return true
    const position = this.order.positionOf(row)
    if (this.selection.after && this.order.compare(position, this.selection.after) <= 0) return true
    this.kept.push({ row, position })
    if (!this.order.sorted) return this.kept.length < this.wanted
    if (this.kept.length > 2 * this.wanted + 64) this.trim()
    return true
  }

  rows(): Row[] {
    this.trim()
    return this.kept.slice(this.selection.skip).map(({ row }) => row)
  }

  private trim(): void {
    if (this.order.sorted) this.kept.sort((a, b) => this.order.compare(a.position, b.position))
    if (this.kept.length > this.wanted) this.kept.length = this.wanted
  }
}

export function select(rows: Iterable<Row>, selection: Selection): Row[] {
  const selector = new Selector(selection)
  for (const row of rows) if (!selector.add(row)) break
  return selector.rows()
}
