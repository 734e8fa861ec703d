import type { Doc, Value } from '../../../query/values.js'
import { readInstant } from '../cast/dates.js'

/** Turns `{"$date": ...}` into a Date and `{"$oid": ...}` into its text, in place, as MongoDB's tools write them. */
export function untag(value: Value, invalid: (tag: Value) => Error): Value {
  if (typeof value !== 'object' || value === null) return value
  const holder = value as Doc
  const keys = Object.keys(holder)
  if (keys.length === 1 && keys[0] === '$oid' && typeof holder.$oid === 'string') return holder.$oid
  if (keys.length === 1 && keys[0] === '$date') {
    const date = dateOf(holder.$date)
    if (!date || Number.isNaN(date.getTime())) throw invalid(value)
    return date
  }
  // Every key is the holder's own, so assigning to `__proto__` reaches no setter.
  for (const key of keys) holder[key] = untag(holder[key]!, invalid)
  return value
}

function dateOf(tagged: unknown): Date | undefined {
  if (typeof tagged === 'string') return readInstant(tagged)
  if (typeof tagged === 'number') return new Date(tagged)
  const milliseconds = (tagged as { $numberLong?: unknown } | null)?.$numberLong
  return typeof milliseconds === 'string' && /^-?\d+$/.test(milliseconds)
    ? new Date(Number(milliseconds))
    : undefined
}
