import { COMPARISONS, LIST_OPERATORS } from '../../crud/url/where.js'
import { closedObjectOf, type JsonSchema } from './types.js'

/** A value, or the comparisons that a request can make with such values. `limits` bound the list of `$in` and the like. */
export function conditionOf(operand: JsonSchema, limits = {}): JsonSchema {
  const list = { type: 'array', items: operand, ...limits }
  const operators = Object.fromEntries([
    ...COMPARISONS.map((name) => [name, operand]),
    ...LIST_OPERATORS.map((name) => [name, list]),
  ])
  return { anyOf: [operand, { ...closedObjectOf(operators), minProperties: 1 }] }
}
