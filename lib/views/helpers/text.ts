import { inspect } from 'node:util'
import { pluralize as pluralOf } from '../../support/inflector.js'
import { type Helper, type HelperArguments, type HelperOptions, takeOptions } from '../helper.js'
import { badArgument } from '../view-errors.js'
import { formatters, localeOf, soleValue } from './intl.js'

const numberFormat = formatters(Intl.NumberFormat)
const pluralRules = formatters(Intl.PluralRules)

export const textHelpers: Record<string, Helper> = { concat, formatNumber, pluralize }

function concat(...args: HelperArguments): string {
  takeOptions(args)
  return args.join('')
}

function formatNumber(...args: HelperArguments): string {
  const options = takeOptions(args)
  const value = soleValue(args, options)
  if (value === undefined) return ''
  const { locale: _, ...format } = options.hash
  if (format.currency) format.style ??= 'currency'
  return numberFormat(localeOf(options), format).format(toNumeric(value, options))
}

function pluralize(...args: HelperArguments): string {
  const options = takeOptions(args)
  const [amount, singular, plural] = args
  if (typeof singular !== 'string')
    throw badArgument('pluralize takes a count and a word: {{pluralize 3 "post"}}.')
  const count = Array.isArray(amount) ? amount.length : Number(toNumeric(amount ?? 0, options))
  const locale = localeOf(options)
  const form = pluralRules(locale, {}).select(count)
  const word = options.hash[form] ?? (form === 'one' ? singular : (plural ?? pluralOf(singular)))
  return `${numberFormat(locale, {}).format(count)} ${word}`
}

/** Text stays text, because Intl formats it without losing digits. */
function toNumeric(value: unknown, { name }: HelperOptions): number | bigint {
  if (typeof value === 'number' || typeof value === 'bigint') return value
  if (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value)) return value as unknown as number
  throw badArgument(`${name} needs a number, not ${inspect(value, { depth: 0 })}.`)
}
