import type { SortKey } from '../../query/sort.js'
import { typeOf, type Value } from '../../query/values.js'
import type { Dialect, JsonNode } from './dialect.js'
import { allOf, anyOf, sql, Sql } from './fragment.js'
import { compares, dateOf, equals, isScalar, isShortPath } from './json-filter.js'
import type { KeyColumn } from './key-filter.js'
import { ARRAY_TAG, hasExactKey, keyOf, OBJECT_TAG } from './keys.js'

/** One key of a sort, in SQL. */
export interface SortTerm {
  order: Sql
  /** Holds for the rows that SQL may put in the wrong place. */
  doubt?: Sql
  /** Whether it reads the document rather than a column of keys. */
  readsJson: boolean
  /** Tests for the rows level with a value and past it, unless SQL cannot place that value. */
  around(value: Value): { level: Sql; past: Sql; from?: Sql } | undefined
}

const RANK = { null: 0, number: 1, string: 2, boolean: 3, date: 4 }
const ASCENDING = { direction: sql``, past: sql`>`, from: sql`>=` }
const DESCENDING = { direction: sql` DESC`, past: sql`<`, from: sql`<=` }

export function keyTerm({ sql: key, width, coarse }: KeyColumn, { descending }: SortKey): SortTerm {
  const { direction, past, from } = descending ? DESCENDING : ASCENDING
  return {
    order: sql`${key}${direction}`,
    doubt: coarse
      ? new Sql(
          `length(${key.text}) > ${width + 1} OR substr(${key.text}, 1, 1) IN ('${OBJECT_TAG}', '${ARRAY_TAG}')`,
        )
      : undefined,
    readsJson: false,
    around(value) {
      if (!hasExactKey(value, width)) return undefined
      const bound = keyOf(value, width)
      return {
        level: sql`${key} = ${bound}`,
        past: sql`${key} ${past} ${bound}`,
        from: sql`${key} ${from} ${bound}`,
      }
    },
  }
}

/** Right for every row that has neither an array on the path nor an object at its end. */
export function jsonTerm(dialect: Dialect, { path, descending }: SortKey): SortTerm | undefined {
  if (!isShortPath(path)) return undefined
  const { direction, past } = descending ? DESCENDING : ASCENDING
  const arrays: Sql[] = []
  let node = dialect.document
  for (const name of path) {
    node = node.field(name)
    arrays.push(node.is('array'))
  }
  const rank = rankOf(node)
  const number = sql`coalesce(${node.as('number')}, ${node.as('boolean')})`
  const text = sql`coalesce(${node.as('string')}, ${dateOf(node)})`
  return {
    order: sql`${rank}${direction}, ${number}${direction}, ${text}${direction}`,
    doubt: anyOf([...arrays, node.is('object')]),
    readsJson: true,
    around(value) {
      if (!isScalar(value)) return undefined
      const otherType = sql`${rank} ${past} ${new Sql(String(RANK[typeOf(value) as keyof typeof RANK]))}`
      return {
        level: equals(dialect, node, value),
        past: value === null ? otherType : anyOf([otherType, compares(dialect, node, past, value)]),
      }
    },
  }
}

/** The rows that come after a position, unless SQL cannot place it. */
export function afterTest(terms: readonly SortTerm[], keys: readonly Value[], tie: Sql): Sql | undefined {
  let test = tie
  for (let place = terms.length - 1; place >= 0; place--) {
    const around = terms[place]!.around(keys[place] ?? null)
    if (!around) return undefined
    test = anyOf([around.past, allOf([around.level, test])])
    // Says nothing new, but lets the database start reading the index at the position.
    if (place === 0 && around.from) test = allOf([around.from, test])
  }
  return test
}

function rankOf(node: JsonNode): Sql {
  return sql`CASE WHEN ${node.is('number')} THEN 1 WHEN ${node.is('string')} THEN 2 WHEN ${node.isJsonObject} THEN 4 WHEN ${node.is('boolean')} THEN 3 ELSE 0 END`
}
