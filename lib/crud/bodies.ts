import type { Page } from '../model/query.js'
import type { Keys } from './keys.js'

/** What an index says of the page that it gives. */
export type PageSummary = Pick<Page<unknown>, 'number' | 'size' | 'total' | 'pages'>

/** What a default route gives its view, or sends as JSON. */
export type ResourceData = Record<string, unknown>

export function recordBody(keys: Keys, record: unknown): ResourceData {
  // Assigned, because a computed key in a literal is a call into V8's runtime.
  const body: ResourceData = {}
  body[keys.record] = record
  return body
}

export function listBody(keys: Keys, { items, number, size, total, pages }: Page<unknown>): ResourceData {
  const body: ResourceData = {}
  body[keys.list] = items
  body.page = { number, size, total, pages } satisfies PageSummary
  return body
}
