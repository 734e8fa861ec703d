/** A piece of a statement. `text` is only ever our own; everything that came from a user is in `values`. */
export class Sql {
  constructor(
    readonly text: string,
    readonly values: readonly unknown[] = [],
  ) {}
}

export const EMPTY = new Sql('')
const TRUE = new Sql('TRUE')
export const FALSE = new Sql('FALSE')

/** Splices in other fragments, and binds anything else as a `?` parameter. */
export function sql(strings: TemplateStringsArray, ...parts: unknown[]): Sql {
  let text = strings[0]!
  const values: unknown[] = []
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index]
    if (part instanceof Sql) {
      text += part.text
      for (const value of part.values) values.push(value)
    } else {
      text += '?'
      values.push(part)
    }
    text += strings[index + 1]
  }
  return new Sql(text, values)
}

export function join(parts: readonly Sql[], separator: string): Sql {
  if (parts.length === 1) return parts[0]!
  const values: unknown[] = []
  for (const part of parts) for (const value of part.values) values.push(value)
  return new Sql(parts.map((part) => part.text).join(separator), values)
}

export function allOf(parts: readonly Sql[]): Sql {
  return parts.length < 2 ? (parts[0] ?? TRUE) : sql`(${join(parts, ' AND ')})`
}

export function anyOf(parts: readonly Sql[]): Sql {
  return parts.length < 2 ? (parts[0] ?? FALSE) : sql`(${join(parts, ' OR ')})`
}

/** A test on a missing field is NULL, which counts as false: a plain NOT would leave it NULL. */
export function negate(test: Sql): Sql {
  return sql`((${test}) IS NOT TRUE)`
}

export const COMPARISONS = { gt: sql`>`, gte: sql`>=`, lt: sql`<`, lte: sql`<=` }
