import type { Condition } from '../../query/condition.js'
import { isArrayIndex, type Path } from '../../query/path.js'
import { typeOf, type Value } from '../../query/values.js'
import type { Dialect, JsonNode, Scalar } from './dialect.js'
import { allOf, anyOf, COMPARISONS, negate, sql, type Sql } from './fragment.js'

type Test = (node: JsonNode) => Sql
type FieldCondition = Extract<Condition, { path: unknown }>

// Each step of a path doubles the SQL, as it may be taken from an object or from an array.
const LONGEST_PATH = 4
const WHOLE_VALUE = new Set(['exists', 'size', 'elemMatch', 'includes'])
// Keeps a statement well inside what both databases take, in parameters and in depth.
const MOST_TESTS = 200

export function isScalar(value: Value): value is Scalar {
  return typeof value !== 'object' || value === null || value instanceof Date
}

export function isShortPath(path: Path): boolean {
  return path.length <= LONGEST_PATH && !path.some((name) => isArrayIndex(name) && name.length > 6)
}

/** Turns conditions into SQL on the stored JSON. It mirrors query/match.ts, step for step. */
export class JsonFilter {
  private budget = MOST_TESTS

  constructor(private readonly dialect: Dialect) {}

  /** `undefined` when SQL cannot say exactly the same. */
  compile(condition: Condition): Sql | undefined {
    const cost = costOf(condition)
    if (cost > this.budget) return undefined
    this.budget -= cost
    return this.test(condition, this.dialect.document)
  }

  private test(condition: Condition, root: JsonNode): Sql {
    if (condition.op === 'not') return negate(this.test(condition.of, root))
    if (condition.op === 'and') return allOf(condition.of.map((part) => this.test(part, root)))
    if (condition.op === 'or') return anyOf(condition.of.map((part) => this.test(part, root)))
    const { op, path } = condition as FieldCondition
    const test: Test = (node) => this.valueTest(condition as FieldCondition, node)
    if (path.length === 0) return test(root)
    const withMembers: Test = (node) => anyOf([test(node), node.some(test)])
    return someAt(root.field(path[0]!), path.slice(1), WHOLE_VALUE.has(op) ? test : withMembers)
  }

  private valueTest(condition: FieldCondition, node: JsonNode): Sql {
    switch (condition.op) {
      case 'eq':
        return equals(this.dialect, node, condition.value as Scalar)
      case 'in':
        return this.oneOf(node, condition.values as Scalar[])
      case 'gt':
      case 'gte':
      case 'lt':
      case 'lte':
        return compares(this.dialect, node, COMPARISONS[condition.op], condition.value as NonNullable<Scalar>)
      case 'exists':
        return node.exists
      case 'type':
        return anyOf(
          [...new Set(condition.types)].map((type) => node.is(type === 'integer' ? 'number' : type)),
        )
      case 'startsWith':
        return sql`substr(${node.as('string')}, 1, ${lengthOf(condition.text)}) = ${condition.text}`
      case 'endsWith': {
        const text = node.as('string')
        return sql`substr(${text}, length(${text}) + 1 - ${lengthOf(condition.text)}) = ${condition.text}`
      }
      case 'includes': {
        const inList = node.some((member) => equals(this.dialect, member, condition.value as Scalar))
        return typeof condition.value === 'string' ? anyOf([contains(node, condition.value), inList]) : inList
      }
      case 'size':
        return allOf([node.is('array'), sql`${node.length} = ${this.dialect.number(condition.size)}`])
      case 'elemMatch':
        return node.some((member) => {
          const test = this.test(condition.of, member)
          return condition.on === 'values' ? test : allOf([member.is('object'), test])
        })
      default:
        throw new TypeError(`No SQL for ${condition.op}`)
    }
  }

  private oneOf(node: JsonNode, values: readonly Scalar[]): Sql {
    const strings = values.filter((value) => typeof value === 'string')
    const numbers = values.filter((value) => typeof value === 'number')
    const dates = values.filter((value) => value instanceof Date).map((date) => date.toISOString())
    const tests = [null, true, false]
      .filter((value) => values.includes(value))
      .map((value) => equals(this.dialect, node, value))
    if (strings.length > 0) tests.push(this.dialect.oneOf(node.as('string'), 'text', strings))
    if (numbers.length > 0) tests.push(this.dialect.oneOf(node.as('number'), 'number', numbers))
    if (dates.length > 0) tests.push(this.dialect.oneOf(dateOf(node), 'text', dates))
    return anyOf(tests)
  }
}

/** Roughly how many tests the SQL would hold; Infinity when there is no exact SQL. */
function costOf(condition: Condition): number {
  if (condition.op === 'predicate') return Infinity
  if (condition.op === 'not') return costOf(condition.of)
  if (!('path' in condition)) return condition.of.reduce((sum, part) => sum + costOf(part), 1)
  if (!isShortPath(condition.path) || !hasExactSql(condition)) return Infinity
  return 2 ** condition.path.length * (condition.op === 'elemMatch' ? costOf(condition.of) : 1)
}

function hasExactSql(condition: FieldCondition): boolean {
  if ('value' in condition) return isScalar(condition.value)
  if (condition.op === 'in') return condition.values.every(isScalar)
  if (condition.op === 'type')
    return !condition.types.includes('integer') || condition.types.includes('number')
  return condition.op !== 'regex' && condition.op !== 'mod' && condition.op !== 'geo'
}

function someAt(node: JsonNode, [name, ...rest]: Path, test: Test): Sql {
  if (name === undefined) return test(node)
  const inArray = isArrayIndex(name)
    ? someAt(node.member(Number(name)), rest, test)
    : node.some((member) => allOf([member.is('object'), someAt(member.field(name), rest, test)]))
  return sql`CASE WHEN ${node.is('array')} THEN ${inArray} ELSE ${someAt(node.field(name), rest, test)} END`
}

export function dateOf(node: JsonNode): Sql {
  return node.field('$date').as('string')
}

export function equals(dialect: Dialect, node: JsonNode, value: Scalar): Sql {
  return value === null
    ? anyOf([negate(node.exists), node.is('null')])
    : compares(dialect, node, sql`=`, value)
}

export function compares(dialect: Dialect, node: JsonNode, operator: Sql, value: NonNullable<Scalar>): Sql {
  if (value instanceof Date) return sql`${dateOf(node)} ${operator} ${value.toISOString()}`
  const operand = typeof value === 'string' ? value : dialect.number(Number(value))
  return sql`${node.as(typeOf(value) as 'string' | 'number' | 'boolean')} ${operator} ${operand}`
}

function contains(node: JsonNode, part: string): Sql {
  const text = node.as('string')
  return part === '' ? node.is('string') : sql`replace(${text}, ${part}, '') <> ${text}`
}

function lengthOf(text: string): Sql {
  return sql`CAST(${Array.from(text).length} AS INTEGER)`
}
