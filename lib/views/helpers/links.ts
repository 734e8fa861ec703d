import type { Assets } from '../assets.js'
import { type Helper, type HelperArguments, type HelperOptions, takeOptions } from '../helper.js'
import { attributes, escapeHtml, SafeHtml } from '../html.js'
import { badArgument } from '../view-errors.js'

const SAFE_SCHEMES = new Set(['http', 'https', 'mailto', 'tel', 'sms'])
const SLASH = 47

export function linkHelpers(assets: Assets): Record<string, Helper> {
  function assetPath(name: unknown, options: HelperOptions): string {
    if (typeof name !== 'string' || !options.scope)
      throw badArgument('assetPath needs a name in quotes: {{assetPath "site.css"}}.')
    return options.scope.baseUrl + assets.pathTo(name)
  }
  return { assetPath, isCurrent, linkTo, pathTo, safeUrl }
}

function pathTo(name: unknown, second: unknown, third?: HelperOptions): string {
  const options = third ?? (second as HelperOptions | undefined)
  if (typeof name !== 'string' || !options?.scope) {
    throw badArgument(
      'pathTo takes a route name in quotes, then at most one record: {{pathTo "posts/show" post}}.',
    )
  }
  const record = third && (typeof second === 'object' ? (second ?? undefined) : { id: second })
  return options.scope.pathTo(name, inWrittenOrder(options.hash), record)
}

function linkTo(this: unknown, ...args: HelperArguments): SafeHtml {
  const { fn, hash } = takeOptions(args)
  if (args.length !== (fn ? 1 : 2)) {
    throw badArgument('linkTo takes a text and a URL: {{linkTo post.title (pathTo "posts/show" post)}}.')
  }
  const href = escapeHtml(harmless(args[args.length - 1]))
  const extra = inWrittenOrder(hash)
  const text = fn ? fn(this) : escapeHtml(args[0])
  return new SafeHtml(`<a href="${href}"${extra ? attributes(extra).toHTML() : ''}>${text}</a>`)
}

function safeUrl(url: unknown, options?: HelperOptions): string {
  if (!options?.scope) throw badArgument('safeUrl takes one URL: {{safeUrl author.website}}.')
  return harmless(url)
}

/** The URL, or `#` if following it could run code. */
function harmless(value: unknown): string {
  const url = typeof value === 'string' ? value : String(value ?? '#')
  if (url.charCodeAt(0) === SLASH) return url
  // Browsers skip spaces and control characters before a scheme, and tabs and line breaks inside it.
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(url.replace(/^[\0- ]+|[\t\n\r]/g, ''))?.[1]
  return scheme === undefined || SAFE_SCHEMES.has(scheme.toLowerCase()) ? url : '#'
}

function isCurrent(url: unknown, options?: HelperOptions): boolean {
  if (!options?.scope) throw badArgument('isCurrent takes one path: (isCurrent (pathTo "posts/index")).')
  const [here, there] = [pathOf(options.scope.url), pathOf(String(url))]
  // Every page is within the home page, and a menu should not mark it on all of them.
  const within = options.hash.within === true && there !== options.scope.baseUrl
  return here === there || (within && here.startsWith(`${there}/`))
}

function pathOf(url: string): string {
  return url.replace(/[?#].*/s, '').replace(/\/$/, '')
}

/** Handlebars fills a hash from its last pair to its first. An empty one gives undefined. */
function inWrittenOrder(hash: Record<string, unknown>): Record<string, unknown> | undefined {
  let count = 0
  for (const key in hash) if (Object.hasOwn(hash, key)) count++
  if (count < 2) return count === 0 ? undefined : hash
  return Object.fromEntries(Object.entries(hash).reverse())
}
