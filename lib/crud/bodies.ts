import type { Page } from '../model/query.js'
import type { Keys } from './keys.js'

/** What an index says of the page that it gives. */
export type PageSummary = Pick<Page<unknown>, 'number' | 'size' | 'total' | 'pages'>

/** What a default route gives its view, or sends as JSON. */
export type ResourceData = Record<string, unknown>

export function recordBody(keys: Keys, record: unknown): ResourceData {
  return { [keys.record]: record }
}

export function listBody(keys: Keys, { items, number, size, total, pages }: Page<unknown>): ResourceData {
  return { [keys.list]: items, page: { number, size, total, pages } satisfies PageSummary }
}
