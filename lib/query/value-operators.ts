import { suggest } from '../support/suggest.js'
import { NONE, not, or, type Condition, type RangeOperator } from './condition.js'
import { InvalidQueryError } from './errors.js'
import { FIRST_TIME, isStorableText, LAST_TIME } from './limits.js'
import { filterOn, toLiteral } from './literal.js'
import type { Path } from './path.js'
import { describe, type Value, type ValueType } from './values.js'

type Operator = (path: Path, operand: unknown) => Condition

// prettier-ignore
const TYPES = new Map<unknown, ValueType | 'integer'>([
  ['null', 'null'], ['number', 'number'], ['string', 'string'], ['object', 'object'], ['array', 'array'],
  ['boolean', 'boolean'], ['date', 'date'], ['integer', 'integer'],
  // MongoDB's names and numbers
  ['bool', 'boolean'], ['double', 'number'], ['decimal', 'number'], ['int', 'integer'], ['long', 'integer'],
  [1, 'number'], [2, 'string'], [3, 'object'], [4, 'array'], [8, 'boolean'], [9, 'date'], [10, 'null'],
  [16, 'integer'], [18, 'integer'], [19, 'number'],
])

/** The operators whose operand is data rather than another filter. */
export const VALUE_OPERATORS: Record<string, Operator> = {
  $eq: equals,
  $ne: (path, operand) => not(equals(path, operand)),
  $gt: range('gt'),
  $gte: range('gte'),
  $lt: range('lt'),
  $lte: range('lte'),
  $in: (path, operand) => oneOf(path, listFor('$in', path, operand)),
  $nin: (path, operand) => not(oneOf(path, listFor('$nin', path, operand))),
  $startsWith: affix('startsWith'),
  $endsWith: affix('endsWith'),
  $includes(path, operand) {
    const value = toLiteral(operand, path)
    return value === undefined ? NONE : { op: 'includes', path, value }
  },
  $exists(path, operand) {
    if (![true, false, 1, 0].includes(operand as boolean))
      throw wrongOperand('$exists', path, 'true or false', operand)
    return operand ? { op: 'exists', path } : not({ op: 'exists', path })
  },
  $type(path, operand) {
    const types = [operand].flat().map((name) => {
      if (TYPES.has(name)) return TYPES.get(name)!
      const hint = suggest(String(name), new Set(TYPES.values()))
      throw new InvalidQueryError(`${filterOn(path)} has an unknown $type.${hint}`)
    })
    return { op: 'type', path, types }
  },
  $size(path, size) {
    if (Number.isSafeInteger(size) && (size as number) >= 0) return { op: 'size', path, size: size as number }
    throw wrongOperand('$size', path, 'a whole number', size)
  },
  $mod(path, operand) {
    const pair = Array.isArray(operand) && operand.every(Number.isFinite) ? operand.map(Math.trunc) : []
    if (pair.length === 2 && pair[0] !== 0) return { op: 'mod', path, divisor: pair[0]!, remainder: pair[1]! }
    throw wrongOperand('$mod', path, '[divisor, remainder] with a divisor other than 0', operand)
  },
}

export function wrongOperand(
  operator: string,
  path: Path,
  wanted: string,
  operand: unknown,
): InvalidQueryError {
  return new InvalidQueryError(`${filterOn(path)} needs ${wanted} for ${operator}, not ${describe(operand)}.`)
}

export function listFor(operator: string, path: Path, operand: unknown): unknown[] {
  if (Array.isArray(operand)) return Array.from(operand)
  throw wrongOperand(operator, path, 'a list', operand)
}

/** What `{ field: operand }` means. */
export function equals(path: Path, operand: unknown): Condition {
  if (operand instanceof RegExp) return pattern(path, operand)
  const value = toLiteral(operand, path)
  return value === undefined ? NONE : { op: 'eq', path, value }
}

export function pattern(path: Path, operand: unknown, options?: unknown): Condition {
  if (typeof operand !== 'string' && !(operand instanceof RegExp)) {
    throw wrongOperand('$regex', path, 'a string or a RegExp', operand)
  }
  if (options !== undefined && (typeof options !== 'string' || /[^imsxu]/.test(options))) {
    throw new InvalidQueryError(
      `${filterOn(path)} has unknown $options. Choose from the letters i, m, s, x and u.`,
    )
  }
  const given = typeof operand === 'string' ? { source: operand, flags: '' } : operand
  const flags = new Set(given.flags + (options ?? ''))
  const source = flags.delete('x') ? withoutLayout(given.source) : given.source
  // These two make `test` depend on the call before.
  flags.delete('g')
  const anchored = flags.delete('y') ? `(?<![^])(?:${source})` : source
  try {
    return { op: 'regex', path, regex: new RegExp(anchored, [...flags].join('')) }
  } catch (cause) {
    throw new InvalidQueryError(`${filterOn(path)} has a $regex that is not a valid pattern.`, { cause })
  }
}

/** The `x` option: white space and comments are dropped, unless escaped or in a character class. */
function withoutLayout(source: string): string {
  return source.replace(/(\\[^]|\[(?:\\[^]|[^\]\\])*\])|\s+|#.*/g, '$1')
}

function oneOf(path: Path, operands: unknown[]): Condition {
  const values: Value[] = []
  const alternatives: Condition[] = []
  for (const operand of operands) {
    const condition = equals(path, operand)
    if (condition.op === 'eq') values.push(condition.value)
    else alternatives.push(condition)
  }
  if (values.length > 1) alternatives.unshift({ op: 'in', path, values })
  if (values.length === 1) alternatives.unshift({ op: 'eq', path, value: values[0]! })
  return or(alternatives)
}

function range(op: RangeOperator): Operator {
  return (path, operand) => {
    const value = toLiteral(operand, path)
    if (value === null) return op.endsWith('e') ? { op: 'eq', path, value } : NONE
    if (value !== undefined) return { op, path, value }
    if (typeof operand !== 'number' && !(operand instanceof Date)) {
      throw new InvalidQueryError(`${filterOn(path)} compares with a value that could not be stored.`)
    }
    // Infinity or a far Date lies beyond every stored value of its type.
    const above = Number(operand) > 0
    if (above === op.startsWith('g')) return NONE
    const last =
      typeof operand === 'number'
        ? Math.sign(operand) * Number.MAX_VALUE
        : new Date(above ? LAST_TIME : FIRST_TIME)
    return { op: above ? 'lte' : 'gte', path, value: last }
  }
}

function affix(op: 'startsWith' | 'endsWith'): Operator {
  return (path, text) => {
    if (typeof text !== 'string') throw wrongOperand(`$${op}`, path, 'a string', text)
    return isStorableText(text) ? { op, path, text } : NONE
  }
}
