import { instantsAt } from './time-zones.js'
import { Unreadable } from './unreadable.js'

export type DateOrder = 'dmy' | 'mdy'

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
const TIME =
  '(?:(?:T|,? )(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?' +
  '(?:\\s?(?<half>[AP])M)? ?(?<zone>Z|UTC|GMT|[+-]\\d\\d(?::?[0-5]\\d)?)?)?'
const [YEAR_FIRST, YEAR_LAST, ...WITH_MONTH_NAME] = [
  '(?<year>\\d{4}|[+-]\\d{6})([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)',
  '(?<one>\\d\\d?)([-/.])(?<two>\\d\\d?)\\2(?<year>\\d{4})',
  '(?:[a-z]{3}, )?(?<day>\\d\\d?)[ -](?<name>[a-z]{3,9})\\.?,?[ -](?<year>\\d{4})',
  '(?<name>[a-z]{3,9})\\.? (?<day>\\d\\d?),? (?<year>\\d{4})',
].map((date) => new RegExp(`^${date}${TIME}$`, 'i')) as [RegExp, RegExp, ...RegExp[]]

const NOT_A_DATE = new Unreadable(
  'IMPORT_INVALID_VALUE',
  'is not a date. Write it like 2024-01-31 or 2024-01-31T09:30:00Z',
)

/** The order that a date such as 31/01/2024 gives away. */
export function orderOf(text: string): DateOrder | undefined {
  const { one, two } = YEAR_LAST.exec(text)?.groups ?? {}
  if (Number(one) > 12) return 'dmy'
  return Number(two) > 12 ? 'mdy' : undefined
}

/** A date that needs no options to be read. */
export function readInstant(text: string): Date | undefined {
  const date = readDate(text, {})
  return date instanceof Date ? date : undefined
}

/** A day with no time is midnight in UTC, as it is for `new Date('2024-01-31')`. */
export function readDate(
  text: string,
  { order, timeZone }: { order?: DateOrder; timeZone?: string },
): Date | Unreadable {
  const parts = [YEAR_FIRST, YEAR_LAST, ...WITH_MONTH_NAME]
    .find((form) => form.test(text))
    ?.exec(text)?.groups
  if (!parts) return NOT_A_DATE
  const { one, two, name, hour, zone } = parts
  let { month, day } = parts
  if (name) month = String(MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1)
  if (one) {
    const own = orderOf(text)
    if (order && own && own !== order) {
      return new Unreadable(
        'IMPORT_AMBIGUOUS_VALUE',
        `is not in the order '${order}', as the file is taken to be. Correct it, or pass dateOrder: '${own}'`,
      )
    }
    if (!order && !own && Number(one) !== Number(two)) {
      return new Unreadable(
        'IMPORT_AMBIGUOUS_VALUE',
        "may start with the day or the month. Pass dateOrder: 'dmy' or dateOrder: 'mdy'",
      )
    }
    ;[day, month] = (order ?? own) === 'mdy' ? [two, one] : [one, two]
  }
  const clock = wallClock({ ...parts, month, day })
  if (clock === undefined) return NOT_A_DATE
  if (hour === undefined || zone) return new Date(clock - offsetOf(zone ?? 'Z'))
  if (!timeZone) {
    return new Unreadable(
      'IMPORT_AMBIGUOUS_VALUE',
      "has no time zone. Pass one, such as timeZone: 'UTC' or 'Europe/Paris'",
    )
  }
  const instants = instantsAt(clock, timeZone)
  if (instants.length === 1) return new Date(instants[0]!)
  const problem = instants.length === 0 ? 'was skipped' : 'came twice'
  return new Unreadable(
    'IMPORT_AMBIGUOUS_VALUE',
    `${problem} in ${timeZone}, when the clocks changed. Write its offset after it, like +01:00`,
  )
}

/** The time as if it were in UTC. `Date` alone would take 31 February as a day in March. */
function wallClock(parts: Record<string, string | undefined>): number | undefined {
  const { year, month, day, hour = '0', minute = '0', second = '0', fraction = '', half } = parts
  if (Number(hour) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) return undefined
  const hours = half ? (Number(hour) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hour)
  const date = new Date(0)
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day))
  date.setUTCHours(hours, Number(minute), Number(second), Number(fraction.padEnd(3, '0').slice(0, 3)))
  return date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day)
    ? date.getTime()
    : undefined
}

function offsetOf(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? []
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000
}
