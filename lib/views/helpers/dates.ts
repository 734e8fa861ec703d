import { inspect } from 'node:util'
import { suggest } from '../../support/suggest.js'
import { type Helper, type HelperArguments, type HelperOptions, takeOptions } from '../helper.js'
import { badArgument } from '../view-errors.js'
import { formatters, localeOf, soleValue } from './intl.js'

const dateFormat = formatters(Intl.DateTimeFormat)
const relativeFormat = formatters(Intl.RelativeTimeFormat)

const DAY_ONLY = /^\d{4}-\d\d-\d\d$/
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/
const FIELDS = [
  'dateStyle',
  'timeStyle',
  'weekday',
  'era',
  'year',
  'month',
  'day',
  'dayPeriod',
  'hour',
  'minute',
  'second',
  'fractionalSecondDigits',
  'timeZoneName',
]
const OPTIONS = [...FIELDS, 'calendar', 'hour12', 'hourCycle', 'numberingSystem', 'timeZone']
const SECONDS = { year: 31_536_000, month: 2_628_000, week: 604_800, day: 86_400, hour: 3600, minute: 60 }

export const dateHelpers: Record<string, Helper> = {
  formatDate: dateHelper((date, options, given) => {
    const { locale: _, ...format } = options.hash
    for (const key in format) {
      if (!OPTIONS.includes(key))
        throw badArgument(`formatDate has no option '${key}'.${suggest(key, OPTIONS)}`)
    }
    if (!FIELDS.some((field) => field in format)) format.dateStyle = 'medium'
    // A calendar day is the same day everywhere.
    const isDay = typeof given === 'string' && DAY_ONLY.test(given)
    format.timeZone = isDay ? 'UTC' : (format.timeZone ?? options.scope.locals.timeZone ?? 'UTC')
    return dateFormat(localeOf(options), format).format(date)
  }),

  isoDate: dateHelper((date) => date.toISOString()),

  timeAgo: dateHelper((date, options) => {
    const now = options.hash.now === undefined ? Date.now() : toDate(options.hash.now, options).getTime()
    const seconds = (date.getTime() - now) / 1000
    const [unit, size] = Object.entries(SECONDS).find(([, size]) => Math.abs(seconds) >= size) ?? [
      'second',
      1,
    ]
    // Whole periods are counted, not calendar days, so "yesterday" could be untrue.
    const format = relativeFormat(localeOf(options), { numeric: unit === 'second' ? 'auto' : 'always' })
    return format.format(Math.trunc(seconds / size), unit as Intl.RelativeTimeFormatUnit)
  }),
}

function dateHelper(format: (date: Date, options: HelperOptions, given: unknown) => string): Helper {
  return (...args: HelperArguments) => {
    const options = takeOptions(args)
    const value = soleValue(args, options)
    return value === undefined ? '' : format(toDate(value, options), options, value)
  }
}

function toDate(value: unknown, { name }: HelperOptions): Date {
  const date =
    typeof value === 'string' ? parseIso(value) : typeof value === 'number' ? new Date(value) : value
  if (date instanceof Date && !Number.isNaN(date.getTime())) return date
  throw badArgument(
    `${name} needs a Date, an ISO 8601 text or milliseconds, not ${inspect(value, { depth: 0 })}.`,
  )
}

// `new Date` would read a time without an offset in the server's zone, and guess at other text.
function parseIso(text: string): Date | undefined {
  const day = text.slice(0, 10)
  // February 30 would roll over into March.
  if (!new Date(day).toJSON()?.startsWith(day)) return undefined
  if (DAY_ONLY.test(text)) return new Date(text)
  const match = ISO_TIME.exec(text)
  return match ? new Date(text.replace(' ', 'T') + (match[1] ? '' : 'Z')) : undefined
}
