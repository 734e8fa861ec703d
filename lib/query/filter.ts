import { suggest } from '../support/suggest.js'
import { isThenable } from '../support/thenable.js'
import { isUntrusted } from '../support/untrusted.js'
import { and, NONE, not, or, type Condition } from './condition.js'
import { InvalidQueryError } from './errors.js'
import { checkDepth, filterOn } from './literal.js'
import { parsePath, type Path } from './path.js'
import { equals, listFor, pattern, VALUE_OPERATORS, wrongOperand } from './value-operators.js'
import { describe, isRecord, type Doc } from './values.js'

type Operators = Record<string, unknown>
type FieldOperator = (path: Path, operand: unknown, siblings: Operators, depth: number) => Condition

const LOGICAL = ['$and', '$or', '$nor', '$not', '$where']

/** Keys that only qualify an operator beside them. */
const QUALIFIERS = new Map([
  ['$options', '$regex'],
  ['$minDistance', '$near'],
  ['$maxDistance', '$near'],
])

const fieldOperators = new Map<string, FieldOperator>(Object.entries(VALUE_OPERATORS))
  .set('$regex', (path, operand, { $options }) => pattern(path, operand, $options))
  .set('$elemMatch', (path, operand, _, depth) => ({
    op: 'elemMatch',
    path,
    ...parseMemberFilter(operand, depth + 1),
  }))
  .set('$not', (path, operand, _, depth) => {
    if (operand instanceof RegExp || hasOperators(operand)) return not(parseField(path, operand, depth + 1))
    throw wrongOperand('$not', path, 'operators or a RegExp', operand)
  })
  .set('$all', (path, operand, _, depth) => {
    const members = listFor('$all', path, operand)
    return members.length === 0 ? NONE : and(members.map((member) => parseField(path, member, depth + 1)))
  })

/** Adds operators that not every bundle should pay for. */
export function addFieldOperators(operators: Record<string, FieldOperator>): void {
  for (const [name, operator] of Object.entries(operators)) fieldOperators.set(name, operator)
}

/** Checks a MongoDB filter or a predicate. The result shares nothing with `filter`. */
export function parseFilter(filter: unknown, depth = 0): Condition {
  checkDepth(depth)
  if (typeof filter === 'function') return predicate(filter as (doc: Doc) => unknown)
  if (!isRecord(filter) || isThenable(filter)) {
    throw new InvalidQueryError(
      `A filter is an object or a function, not ${describe(filter)}. Use {} to match every document.`,
    )
  }
  return and(
    Object.keys(filter).map((key) =>
      key[0] === '$' ? parseLogical(filter, key, depth + 1) : parseField(parsePath(key), filter[key], depth),
    ),
  )
}

/** The operand of `$elemMatch` or `$pull`: operators for the member itself, or a filter on its fields. */
export function parseMemberFilter(filter: unknown, depth = 0): { on: 'fields' | 'values'; of: Condition } {
  const onValues =
    hasOperators(filter) &&
    Object.entries(filter).some(([key, operand]) =>
      key === '$not' ? operand instanceof RegExp || hasOperators(operand) : fieldOperators.has(key),
    )
  return onValues
    ? { on: 'values', of: parseField([], filter, depth) }
    : { on: 'fields', of: parseFilter(filter, depth) }
}

/** An object from a request is always a value, whatever its keys. */
export function hasOperators(value: unknown): value is Operators {
  return isRecord(value) && !isUntrusted(value) && Object.keys(value).some((key) => key[0] === '$')
}

function parseLogical(filter: Operators, operator: string, depth: number): Condition {
  const operand = filter[operator]
  // The operand is checked too, since `{ ...body }` is a new object around marked ones.
  if (isUntrusted(filter) || isUntrusted(operand as object)) {
    throw new InvalidQueryError(`A filter that comes from a request cannot use ${operator}.`)
  }
  if (!LOGICAL.includes(operator)) {
    const hint = fieldOperators.has(operator) ? ` Put it under a field: { age: { ${operator}: ... } }.` : ''
    throw new InvalidQueryError(`${operator} cannot start a filter.${hint || suggest(operator, LOGICAL)}`)
  }
  if (operator === '$not') return not(parseFilter(operand, depth))
  if (operator === '$where') {
    if (typeof operand === 'function') return parseFilter(operand)
    throw wrongOperand(operator, [], 'a function', operand)
  }
  const parts = listFor(operator, [], operand).map((part) => parseFilter(part, depth))
  if (parts.length === 0) throw wrongOperand(operator, [], 'at least one filter', operand)
  if (operator === '$and') return and(parts)
  return operator === '$or' ? or(parts) : not(or(parts))
}

function parseField(path: Path, value: unknown, depth: number): Condition {
  if (typeof value !== 'object' || !hasOperators(value)) return equals(path, value)
  checkDepth(depth)
  const conditions: Condition[] = []
  for (const [name, operand] of Object.entries(value)) {
    if (operand === undefined) throw new InvalidQueryError(`${filterOn(path)} has undefined for ${name}.`)
    const operator = fieldOperators.get(name)
    if (operator) conditions.push(operator(path, operand, value, depth))
    else if (!QUALIFIERS.has(name) || !(QUALIFIERS.get(name)! in value)) throw unknownOperator(path, name)
  }
  return and(conditions)
}

function unknownOperator(path: Path, name: string): InvalidQueryError {
  let problem = `has the unknown operator ${name}.${suggest(name, fieldOperators.keys())}`
  if (QUALIFIERS.has(name)) problem = `has ${name} without ${QUALIFIERS.get(name)}.`
  if (name[0] !== '$') problem = `mixes operators with the field '${name}'. Use a dotted path for the field.`
  return new InvalidQueryError(`${filterOn(path)} ${problem}`)
}

function predicate(test: (doc: Doc) => unknown): Condition {
  return {
    op: 'predicate',
    test(doc) {
      const result = test(doc)
      // A promise is truthy, so it would match, and perhaps delete, every document.
      if (isThenable(result)) throw new InvalidQueryError('A filter function cannot be async.')
      return Boolean(result)
    },
  }
}
