const PAIRS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'))

/** What `date.toJSON()` gives. That call is the larger part of serialising a record, and this is much quicker. */
export function dateToJson(date: Date): string {
  const year = date.getUTCFullYear()
  if (!(year >= 1000 && year <= 9999)) return date.toJSON()
  const day = `${year}-${PAIRS[date.getUTCMonth() + 1]}-${PAIRS[date.getUTCDate()]}`
  const time = `${PAIRS[date.getUTCHours()]}:${PAIRS[date.getUTCMinutes()]}:${PAIRS[date.getUTCSeconds()]}`
  return `${day}T${time}.${String(date.getUTCMilliseconds()).padStart(3, '0')}Z`
}
