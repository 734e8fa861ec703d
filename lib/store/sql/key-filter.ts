import type { Condition } from '../../query/condition.js'
import type { Path } from '../../query/path.js'
import type { Dialect } from './dialect.js'
import { COMPARISONS, sql, type Sql } from './fragment.js'
import { isScalar } from './json-filter.js'
import { hasExactKey, keyAbove, keyOf } from './keys.js'
import { samePath, type IndexField } from './layout.js'

/** A column of keys: one field of an index, or the ids. */
export interface KeyColumn extends IndexField {
  sql: Sql
  width: number
}

/**
 * The test on a column of keys that says exactly what the condition says of one value, if there is one.
 * Where a document may have several keys, it matches when any of them passes.
 */
export function keyTest(dialect: Dialect, column: KeyColumn, condition: Condition): Sql | undefined {
  const { sql: key, width, many } = column
  if (condition.op === 'not') {
    const test = many ? undefined : keyTest(dialect, column, condition.of)
    return test && sql`NOT (${test})`
  }
  if (!isOn(condition, column.path)) return undefined
  switch (condition.op) {
    case 'eq':
    case 'in': {
      const values = condition.op === 'eq' ? [condition.value] : condition.values
      // An empty array has the key of null, and does not equal it.
      if (!values.every(isScalar) || (many && values.includes(null))) return undefined
      const keys = values.map((value) => keyOf(value, width))
      return keys.length === 1 ? sql`${key} = ${keys[0]}` : dialect.oneOf(key, 'text', keys)
    }
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte': {
      if (!hasExactKey(condition.value, width)) return undefined
      const bound = keyOf(condition.value, width)
      const type = bound[0]!
      const sameType = condition.op[0] === 'g' ? sql`${key} < ${keyAbove(type)}` : sql`${key} >= ${type}`
      return sql`${key} ${COMPARISONS[condition.op]} ${bound} AND ${sameType}`
    }
    case 'startsWith': {
      if (!hasExactKey(condition.text, width)) return undefined
      const prefix = keyOf(condition.text, width)
      return sql`${key} >= ${prefix} AND ${key} < ${keyAbove(prefix)}`
    }
    default:
      return undefined
  }
}

function isOn(condition: Condition, path: Path): boolean {
  return 'path' in condition && samePath(condition.path, path)
}
