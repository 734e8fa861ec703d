import { isRecord } from '../../query/values.js'
import { isUntrusted, markUntrusted } from '../../support/untrusted.js'
import type { ValueType } from './attribute.js'

/** `text` is a form or a URL, where every value is a string. `json` lacks only dates. */
export type Source = 'text' | 'json'

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i
const MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/i
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((word) => [word, true] as const),
  ...['false', 'off', 'no', '0'].map((word) => [word, false] as const),
])

/**
 * Reads a value from a request as its declared type. What does not fit is returned as it came, for
 * validation to refuse. A cleared value is `null` where the type allows that, and otherwise `undefined`.
 */
export function castValue(type: ValueType, value: unknown, source: Source): unknown {
  const result = cast(type, value, source)
  return isUntrusted(value as object) ? markUntrusted(result) : result
}

function cast(type: ValueType, value: unknown, source: Source): unknown {
  if (value === undefined) return value
  if (value === null) return type.nullable || type.kind === 'json' || !type.optional ? null : undefined
  if (type.item) return castList(type, type.item, value, source)
  if (type.fields && isRecord(value)) return castObject(type, type.fields, value, source)
  if (source === 'json') return type.kind === 'date' && typeof value === 'string' ? toDate(value) : value
  // A ticked box follows the hidden field that stands for its being unticked.
  if (type.kind === 'boolean' && Array.isArray(value)) return castValue(type, value.at(-1), source)
  return typeof value === 'string' ? castText(type, value) : value
}

function castText(type: ValueType, text: string): unknown {
  const trimmed = text.trim()
  if (type.kind === 'string' || type.kind === 'text') {
    if (text === '' && (type.optional || type.nullable)) return cleared(type)
    // Browsers send every line break as CRLF, which would change a text that nobody touched.
    return text.replaceAll('\r\n', '\n')
  }
  if (trimmed === '') return cleared(type)
  switch (type.kind) {
    case 'integer':
    case 'number':
      return DECIMAL.test(trimmed) && Number.isFinite(Number(trimmed)) ? Number(trimmed) : text
    case 'boolean':
      return BOOLEANS.get(trimmed.toLowerCase()) ?? text
    case 'date':
      return toDate(trimmed)
    case 'enum':
      return type.choices?.find((choice) => String(choice) === text) ?? text
    default:
      return text
  }
}

function cleared(type: ValueType): null | undefined {
  return type.nullable ? null : undefined
}

function castList(type: ValueType, item: ValueType, value: unknown, source: Source): unknown {
  if (source === 'json')
    return Array.isArray(value) ? value.map((one) => castValue(item, one, source)) : value
  const indexed = isRecord(value) && Object.keys(value).every((key) => /^\d+$/.test(key))
  const given: unknown[] = Array.isArray(value) ? value : indexed ? Object.values(value) : [value]
  const items = given.filter((one) => !isBlank(one)).map((one) => castValue(item, one, source))
  return items.length === 0 && type.optional && !type.default ? cleared(type) : items
}

function castObject(
  type: ValueType,
  fields: ReadonlyMap<string, ValueType>,
  value: object,
  source: Source,
): unknown {
  if (source === 'text' && (type.optional || type.nullable) && isBlank(value)) return cleared(type)
  const entries = Object.entries(value).map(([key, part]) => {
    const field = fields.get(key)
    return [key, field ? castValue(field, part, source) : part]
  })
  return Object.fromEntries(entries.filter(([, part]) => part !== undefined))
}

function isBlank(value: unknown): boolean {
  return value === '' || (isRecord(value) && Object.values(value).every(isBlank))
}

/** A time with no zone is UTC, so that the server's own zone never moves an instant. */
function toDate(text: string): Date | string {
  const [, day, time = '00:00', zone = 'Z'] = MOMENT.exec(text) ?? []
  const date = new Date(`${day}T${time}${zone.toUpperCase()}`)
  if (!day || Number.isNaN(date.getTime())) return text
  // Date would take 30 February for 2 March.
  return new Date(day).toISOString().startsWith(day) ? date : text
}
