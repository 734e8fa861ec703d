import type { IncomingMessage } from 'node:http'

// Only a plain host: in any other, Express may find the start of the path elsewhere.
const ORIGIN = /^https?:\/\/(?:[\w.-]+|\[[\da-f:.]+\])(?::\d*)?(?:\/|$)/i

/** The request's path as it was sent: still encoded, and without the query. */
export function pathOf({ url = '/' }: IncomingMessage): string {
  const end = url.indexOf('?')
  const path = end === -1 ? url : url.slice(0, end)
  // A request meant for a proxy names the host too.
  return path.startsWith('/') ? path : path.replace(ORIGIN, '/')
}

/** The query string of a URL with its `?`, or `''`. */
export function searchOf(url: string): string {
  const start = url.indexOf('?')
  return start === -1 ? '' : url.slice(start)
}

/** The query string as plain pairs, whatever the app's query parser would make of it. */
export function searchParamsOf(url: string): URLSearchParams {
  return new URLSearchParams(searchOf(url))
}
