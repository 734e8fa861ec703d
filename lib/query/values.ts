/** What a field can hold: JSON, and `Date`. */
export type Value = null | boolean | number | string | Date | Value[] | Doc

/** A stored document, or an object inside one. */
export interface Doc {
  [field: string]: Value
}

/** The value of a primary key: a string or an integer. */
export type Id = string | number

export type ValueType = 'null' | 'number' | 'string' | 'object' | 'array' | 'boolean' | 'date'

/** A missing field counts as `null`. */
export function typeOf(value: Value | undefined): ValueType {
  if (value === null || value === undefined) return 'null'
  if (typeof value !== 'object') return typeof value as ValueType
  if (Array.isArray(value)) return 'array'
  return value instanceof Date ? 'date' : 'object'
}

export function isDoc(value: Value | undefined): value is Doc {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date)
}

/**
 * For input that has not been checked yet: true of `{}`, false of a Map, a RegExp or a promise. Also false of an
 * instance with no fields of its own, whose private state would be stored as nothing, or match every document.
 */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (Object.prototype.toString.call(value) !== '[object Object]') return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return (
    prototype === null || Object.getPrototypeOf(prototype) === null || Object.keys(value as object).length > 0
  )
}

export function clone<T extends Value | undefined>(value: T): T {
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) return value.map(clone) as T
  if (value instanceof Date) return new Date(value.getTime()) as T
  const copy: Doc = { ...value }
  for (const field in copy) if (typeof copy[field] === 'object') copy[field] = clone(copy[field])
  return copy as T
}

/** A few words for a wrong value, to end "..., not " in an error. Never the text itself, which may be secret. */
export function describe(value: unknown): string {
  if (value === null || value === undefined || ['number', 'boolean'].includes(typeof value))
    return String(value)
  if (Array.isArray(value)) return value.length > 0 ? 'a list' : 'an empty list'
  const kind = typeof value === 'object' ? Object.getPrototypeOf(value)?.constructor?.name : typeof value
  if (!kind || kind === 'Object') return 'an object'
  return `${/^[aeio]/i.test(kind) ? 'an' : 'a'} ${kind}`
}
