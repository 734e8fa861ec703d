import { searchParamsOf } from '../../http/request-path.js'
import { takeOptions, type HelperArguments } from '../../views/helper.js'
import { attributes, html, type SafeHtml } from '../../views/html.js'
import { badArgument } from '../../views/view-errors.js'
import type { PageSummary } from '../bodies.js'

const NEIGHBOURS = 2

/** `{{pagination page}}`: links to the pages around this one, which keep the rest of the query string. */
export function pagination(...args: HelperArguments): SafeHtml {
  const { hash, scope } = takeOptions(args)
  const { number, pages } = (args[0] ?? {}) as PageSummary
  if (!Number.isInteger(number) || !Number.isInteger(pages))
    throw badArgument("pagination takes an index's page, or the result of query.page(): {{pagination page}}.")
  if (pages <= 1 && number === 1) return html``

  const { param = 'page', previous = 'Previous', next = 'Next', label = 'Pages', ...extra } = hash
  const link = (to: number, text: unknown, own: Record<string, unknown>): SafeHtml =>
    html`<a${attributes({ href: urlOfPage(scope.url, String(param), to), ...own })}>${text}</a>`
  const numbers = shownPages(number, pages).flatMap((page, index, all) => [
    ...(page - (all[index - 1] ?? 0) > 1
      ? [html`<span class="pagination-gap" aria-hidden="true">…</span>`]
      : []),
    link(page, page, { 'aria-label': `Page ${page}`, 'aria-current': page === number ? 'page' : undefined }),
  ])
  const links = [
    ...(number > 1 ? [link(Math.max(1, Math.min(number - 1, pages)), previous, { rel: 'prev' })] : []),
    ...numbers,
    ...(number < pages ? [link(number + 1, next, { rel: 'next' })] : []),
  ]
  const own = attributes({ class: 'pagination', 'aria-label': label, ...extra })
  return html`<nav${own}>${links.map((one) => html`${one} `)}</nav>`
}

function shownPages(number: number, pages: number): number[] {
  const around = Array.from({ length: 2 * NEIGHBOURS + 1 }, (_, index) => number - NEIGHBOURS + index)
  const shown = new Set([1, ...around, pages].filter((page) => page >= 1 && page <= pages))
  return [...shown].sort((a, b) => a - b)
}

function urlOfPage(url: string, param: string, page: number): string {
  const query = searchParamsOf(url)
  if (page === 1) query.delete(param)
  else query.set(param, String(page))
  // A path that starts with two slashes would lead to another site.
  const path = url.split('?')[0]!.replace(/^[/\\]+/, '/')
  return query.size > 0 ? `${path}?${query}` : path
}
