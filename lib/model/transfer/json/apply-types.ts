import { isDoc, type Doc, type Value } from '../../../query/values.js'
import type { Caster } from '../cast/caster.js'
import type { ColumnType } from '../options.js'

/**
 * Makes the function that casts values parsed from JSON, in place. JSON has types of its own, and they stand
 * unless the caller has `asked` for others. But it has no plain way to write a Date.
 */
export function typer(
  caster: Caster,
  asked: Record<string, ColumnType> = {},
): (doc: Doc, line: number) => void {
  const casts = [...caster.reading.shape.fields]
    .map(([name, { type, holdsDates }]) => ({
      name,
      path: name.split('.'),
      type: holdsDates ? 'date' : type,
    }))
    .filter(({ name, type }) => type === 'date' || (type !== 'json' && Object.hasOwn(asked, name)))
  return (doc, line) => {
    for (const { name, type, path } of casts) {
      replaceAt(doc, path, (value) => {
        if (hasType(value, type)) return value
        return caster.cast(typeof value === 'string' ? value : JSON.stringify(value), type, name, line)
      })
    }
  }
}

function hasType(value: Value, type: ColumnType): boolean {
  if (value === null) return true
  if (type === 'date') return value instanceof Date
  return type === 'integer' ? Number.isInteger(value) : typeof value === type
}

/** Lists on the way stand for each of their members, as they do in a filter. */
function replaceAt(value: Value, path: readonly string[], replace: (value: Value) => Value): Value {
  if (Array.isArray(value)) return value.map((member) => replaceAt(member, path, replace))
  const [key, ...rest] = path
  if (key === undefined) return replace(value)
  if (isDoc(value) && Object.hasOwn(value, key)) value[key] = replaceAt(value[key]!, rest, replace)
  return value
}
