import type { ValueType } from '../../query/values.js'
import type { JsonNode } from '../sql/dialect.js'
import { sql, Sql } from '../sql/fragment.js'

export class PostgresNode implements JsonNode {
  constructor(
    /** jsonb, or NULL. */
    private readonly json: Sql,
    /** How many `jsonb_array_elements` this is inside. */
    private readonly depth = 0,
  ) {}

  field(name: string): JsonNode {
    return new PostgresNode(sql`(${this.json} -> CAST(${name} AS TEXT))`, this.depth)
  }

  member(index: number): JsonNode {
    return new PostgresNode(sql`(${this.json} -> CAST(${index} AS INTEGER))`, this.depth)
  }

  get exists(): Sql {
    return sql`${this.json} IS NOT NULL`
  }

  get isJsonObject(): Sql {
    return sql`jsonb_typeof(${this.json}) = 'object'`
  }

  get length(): Sql {
    return sql`jsonb_array_length(${this.array})`
  }

  is(type: ValueType): Sql {
    if (type === 'date') return this.field('$date').exists
    if (type === 'object') return sql`(${this.isJsonObject} AND NOT ${this.is('date')})`
    return sql`jsonb_typeof(${this.json}) = ${TYPES[type]}`
  }

  as(type: 'number' | 'string' | 'boolean'): Sql {
    if (type === 'string') return sql`(CASE WHEN ${this.is(type)} THEN ${this.json} #>> '{}' END COLLATE "C")`
    const value = type === 'number' ? sql`${this.json}::numeric` : sql`${this.json}::boolean::integer`
    return sql`CASE WHEN ${this.is(type)} THEN ${value} END`
  }

  some(test: (member: JsonNode) => Sql): Sql {
    const each = new Sql(`e${this.depth}`)
    const member = new PostgresNode(sql`${each}.value`, this.depth + 1)
    return sql`(${this.is('array')} AND EXISTS (SELECT 1 FROM jsonb_array_elements(${this.array}) ${each} WHERE ${test(member)}))`
  }

  /** AND promises no order, and the array functions raise an error for anything else. */
  private get array(): Sql {
    return sql`CASE WHEN ${this.is('array')} THEN ${this.json} END`
  }
}

const TYPES = {
  null: sql`'null'`,
  number: sql`'number'`,
  string: sql`'string'`,
  boolean: sql`'boolean'`,
  array: sql`'array'`,
}
