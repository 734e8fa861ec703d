import type { ValueType } from '../../query/values.js'
import type { JsonNode } from '../sql/dialect.js'
import { sql, Sql } from '../sql/fragment.js'

const TYPES = {
  null: sql`= 'null'`,
  number: sql`IN ('integer', 'real')`,
  string: sql`= 'text'`,
  boolean: sql`IN ('true', 'false')`,
  array: sql`= 'array'`,
}

export class SqliteNode implements JsonNode {
  constructor(
    /** JSON text, or NULL. */
    private readonly source: Sql,
    private readonly path = '$',
    /** How many `json_each` this is inside. */
    private readonly depth = 0,
    private readonly type = sql`json_type(${source}, ${path})`,
    private readonly value = sql`json_extract(${source}, ${path})`,
  ) {}

  field(name: string): JsonNode {
    return new SqliteNode(this.source, `${this.path}.${JSON.stringify(name)}`, this.depth)
  }

  member(index: number): JsonNode {
    return new SqliteNode(this.source, `${this.path}[${index}]`, this.depth)
  }

  get exists(): Sql {
    return sql`${this.type} IS NOT NULL`
  }

  get isJsonObject(): Sql {
    return sql`${this.type} = 'object'`
  }

  get length(): Sql {
    return sql`json_array_length(${this.source}, ${this.path})`
  }

  is(type: ValueType): Sql {
    if (type === 'date') return this.field('$date').exists
    if (type === 'object') return sql`(${this.isJsonObject} AND NOT ${this.is('date')})`
    return sql`${this.type} ${TYPES[type]}`
  }

  as(type: 'number' | 'string' | 'boolean'): Sql {
    return sql`CASE WHEN ${this.is(type)} THEN ${this.value} END`
  }

  some(test: (member: JsonNode) => Sql): Sql {
    const each = new Sql(`e${this.depth}`)
    const json = sql`CASE WHEN ${each}.atom IS NULL THEN ${each}.value END`
    const member = new SqliteNode(json, '$', this.depth + 1, sql`${each}.type`, sql`${each}.atom`)
    return sql`(${this.is('array')} AND EXISTS (SELECT 1 FROM json_each(${this.source}, ${this.path}) ${each} WHERE ${test(member)}))`
  }
}
