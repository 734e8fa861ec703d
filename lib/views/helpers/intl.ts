import { messageOf } from '../../support/errors.js'
import type { HelperOptions } from '../helper.js'
import { badArgument } from '../view-errors.js'

/** Options may come from a visitor, so the cache of formatters has a bound. */
const MOST_KEPT = 200

/** The `locale=` argument, else `locals.locale`, else English: never the server's own. */
export function localeOf({ hash, scope }: HelperOptions): string {
  return String(hash.locale ?? scope.locals.locale ?? 'en')
}

/** Makes Intl formatters, and keeps them: making one costs a hundred times as much as using it. */
export function formatters<Formatter, Options>(
  Format: new (locale: string, options: Options) => Formatter,
): (locale: string, options: Options) => Formatter {
  const kept = new Map<string, Formatter>()
  return (locale, options) => {
    const key = JSON.stringify([locale, options])
    let formatter = kept.get(key)
    if (formatter) return formatter
    try {
      formatter = new Format(locale, options)
    } catch (cause) {
      throw badArgument(`Intl.${Format.name} refuses ${key}: ${messageOf(cause)}`)
    }
    if (kept.size >= MOST_KEPT) kept.clear()
    kept.set(key, formatter)
    return formatter
  }
}

/** The single value that a formatting helper was given. Undefined when there is nothing to print. */
export function soleValue(args: unknown[], { name }: HelperOptions): unknown {
  if (args.length !== 1) throw badArgument(`${name} takes one value, and options as key=value.`)
  return args[0] === null || args[0] === '' ? undefined : args[0]
}
