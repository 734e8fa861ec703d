import type { Path } from './path.js'
import type { Doc, Value, ValueType } from './values.js'

export type RangeOperator = 'gt' | 'gte' | 'lt' | 'lte'

/**
 * A filter, checked and reduced to a few forms: what stores are given. Every value in it could be stored.
 * A test on a path holds if it holds for any value there or, unless it says otherwise, any member of an array there.
 */
export type Condition =
  /** An empty `and` is true and an empty `or` is false. */
  | { op: 'and'; of: readonly Condition[] }
  | { op: 'or'; of: readonly Condition[] }
  | { op: 'not'; of: Condition }
  /** `null` also matches a missing field. */
  | { op: 'eq'; path: Path; value: Value }
  | { op: 'in'; path: Path; values: readonly Value[] }
  /** Only values of the same type compare. `value` is never `null`. */
  | { op: RangeOperator; path: Path; value: Value }
  | { op: 'exists'; path: Path }
  | { op: 'type'; path: Path; types: readonly (ValueType | 'integer')[] }
  | { op: 'regex'; path: Path; regex: RegExp }
  | { op: 'startsWith' | 'endsWith'; path: Path; text: string }
  /** A string that contains `value`, or an array with a member equal to it. */
  | { op: 'includes'; path: Path; value: Value }
  | { op: 'mod'; path: Path; divisor: number; remainder: number }
  /** Tests the array itself. */
  | { op: 'size'; path: Path; size: number }
  /** With `on: 'fields'`, `of` is a filter on members that are objects. Otherwise its paths are empty: the member. */
  | { op: 'elemMatch'; path: Path; on: 'fields' | 'values'; of: Condition }
  /** `operand` is the operator as written, for stores that pass it on. `distance` is set by `$near`. */
  | {
      op: 'geo'
      path: Path
      operand: Doc
      test: (value: Value | undefined) => boolean
      distance?: (value: Value | undefined) => number
    }
  | { op: 'predicate'; test: (doc: Doc) => boolean }

export const ALL: Condition = { op: 'and', of: [] }
export const NONE: Condition = { op: 'or', of: [] }

export function and(conditions: readonly Condition[]): Condition {
  return join('and', conditions, NONE)
}

export function or(conditions: readonly Condition[]): Condition {
  return join('or', conditions, ALL)
}

export function not(condition: Condition): Condition {
  if (condition === ALL) return NONE
  if (condition === NONE) return ALL
  return condition.op === 'not' ? condition.of : { op: 'not', of: condition }
}

function join(op: 'and' | 'or', conditions: readonly Condition[], decisive: Condition): Condition {
  if (conditions.length === 1) return conditions[0]!
  const of: Condition[] = []
  for (const condition of conditions) {
    if (condition === decisive) return decisive
    if (condition.op === op) for (const part of condition.of) of.push(part)
    else of.push(condition)
  }
  if (of.length === 0) return not(decisive)
  return of.length === 1 ? of[0]! : { op, of }
}

/** The conditions that must all hold. */
export function conjuncts(condition: Condition): readonly Condition[] {
  return condition.op === 'and' ? condition.of : [condition]
}

/** The condition and every one inside it. */
export function* walk(condition: Condition): Generator<Condition> {
  yield condition
  if (!('of' in condition)) return
  for (const part of [condition.of].flat()) yield* walk(part)
}
