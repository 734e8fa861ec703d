import { compare } from '../../query/compare.js'
import { conjuncts, NONE, type Condition } from '../../query/condition.js'
import { InvalidQueryError } from '../../query/errors.js'
import type { Value } from '../../query/values.js'

/** Operands by operator, by dotted path: the `where` of an index. */
export type WireFilter = Record<string, Record<string, Value>>

/** The same filter in the terms of a URL. Throws for one that has none, since to leave a part out would change the answer. */
export function toWireFilter(where: Condition, primaryKey: string): WireFilter {
  if (where === NONE) return { [primaryKey]: { $in: [] } }
  const filter: WireFilter = Object.create(null)
  for (const condition of conjuncts(where).flatMap(withoutNegatedOr)) {
    const isNegated = condition.op === 'not'
    const part = isNegated ? condition.of : condition
    if (!('path' in part) && part.op !== 'or')
      throw cannotCross(part.op === 'predicate' ? 'a function' : '$not')
    const { path, values } =
      part.op === 'or' ? alternatives(part.of) : { path: part.path.join('.'), values: valuesOf(part) }
    const operators = (filter[path] ??= {})
    const list = (name: string): Value[] => (operators[name] ??= []) as Value[]

    if (values && isNegated) list('$nin').push(...values)
    else if (values?.length === 1) list('$all').push(...values)
    else if (values && !operators.$in) operators.$in = [...values]
    else if (isRange(part) && !isNegated) narrow(operators, part.op, part.value)
    else
      throw cannotCross(
        `${values ? 'a second $in' : `${isNegated ? '$not with ' : ''}$${part.op}`} on '${path}'`,
      )
  }
  for (const operators of Object.values(filter)) {
    const [only, second] = (operators.$all ?? []) as Value[]
    if (only === undefined || second !== undefined) continue
    operators.$eq = only
    delete operators.$all
  }
  return filter
}

function withoutNegatedOr(condition: Condition): Condition[] {
  if (condition.op !== 'not' || condition.of.op !== 'or') return [condition]
  return condition.of.of.map((part) => (part.op === 'not' ? part.of : { op: 'not', of: part }))
}

function valuesOf(condition: Condition): readonly Value[] | undefined {
  if (condition.op === 'eq') return [condition.value]
  return condition.op === 'in' ? condition.values : undefined
}

/** An `$or` of values of one field is an `$in`. */
function alternatives(parts: readonly Condition[]): { path: string; values: Value[] } {
  const paths = new Set(parts.map((part) => valuesOf(part) && 'path' in part && part.path.join('.')))
  const [path] = paths
  if (paths.size !== 1 || !path) throw cannotCross('$or')
  return { path, values: parts.flatMap((part) => valuesOf(part)!) }
}

function isRange(condition: Condition): condition is Extract<Condition, { op: 'gt' | 'gte' | 'lt' | 'lte' }> {
  return /^[gl]te?$/.test(condition.op)
}

function narrow(operators: Record<string, Value>, op: string, value: Value): void {
  const earlier = operators[`$${op}`]
  if (earlier !== undefined && typeof earlier !== typeof value) throw cannotCross(`$${op} with two types`)
  if (earlier === undefined || compare(value, earlier) > 0 === (op[0] === 'g')) operators[`$${op}`] = value
}

function cannotCross(what: string): InvalidQueryError {
  return new InvalidQueryError(
    `A remote filter cannot use ${what}. It takes $eq, $ne, $gt, $gte, $lt, $lte, $in, $nin and $all on fields; for more, give the resource a scope or a Route.`,
  )
}
