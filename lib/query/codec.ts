import { isDoc, type Doc, type Value } from './values.js'

// A Date is written {"$date": ISO 8601}. No stored field name starts with `$`, so nothing needs escaping.

/** The same value in pure JSON. Parts without a Date are shared with the original. */
export function toJson(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Date) return { $date: value.toISOString() }
  if (Array.isArray(value)) return value.map(toJson)
  let copy: Doc | undefined
  for (const field in value) {
    const json = toJson(value[field]!)
    if (json !== value[field]) (copy ??= { ...value })[field] = json
  }
  return copy ?? value
}

/** Undoes `toJson`, in place. */
export function fromJson(value: Value): Value {
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) value[index] = fromJson(value[index]!)
  } else if (isDoc(value)) {
    if (typeof value.$date === 'string') return new Date(value.$date)
    for (const field in value) if (typeof value[field] === 'object') value[field] = fromJson(value[field])
  }
  return value
}

export function encode(value: Value): string {
  return JSON.stringify(toJson(value))
}

export function decode<T extends Value = Doc>(text: string): T {
  const value = JSON.parse(text) as Value
  // Without the opening quote, at which the search would stop for every string.
  return (text.includes('$date"') ? fromJson(value) : value) as T
}

/** Text that is the same for two values exactly when they are equal, whatever the order of their fields. */
export function canonical(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`
  if (!isDoc(value)) return encode(value)
  const fields = Object.keys(value).sort()
  return `{${fields.map((field) => `${JSON.stringify(field)}:${canonical(value[field]!)}`).join()}}`
}
