import type { Assets } from '../assets.js'
import { harmlessUrl } from '../harmless-url.js'
import { type Helper, type HelperArguments, type HelperOptions, takeOptions } from '../helper.js'
import { attributes, escapeHtml, SafeHtml } from '../html.js'
import { badArgument } from '../view-errors.js'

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

/** The compiler writes the same markup itself where it can: see `expandLink`. */
export function linkTo(this: unknown, ...args: HelperArguments): SafeHtml {
  const { fn, hash } = takeOptions(args)
  if (args.length !== (fn ? 1 : 2)) {
    throw badArgument('linkTo takes a text and a URL: {{linkTo post.title (pathTo "posts/show" post)}}.')
  }
  const href = escapeHtml(harmlessUrl(args.at(-1)))
  const extra = inWrittenOrder(hash)
  const text = fn ? fn(this) : escapeHtml(args[0])
  return new SafeHtml(`<a href="${href}"${extra ? attributes(extra) : ''}>${text}</a>`)
}

function safeUrl(url: unknown, options?: HelperOptions): string {
  if (!options?.scope) throw badArgument('safeUrl takes one URL: {{safeUrl author.website}}.')
  return harmlessUrl(url)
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
