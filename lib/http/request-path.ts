import type { IncomingMessage } from 'node:http'

/** The request's path as it was sent: still encoded, and without the query. */
export function pathOf({ url = '/' }: IncomingMessage): string {
  const end = url.indexOf('?')
  const path = end === -1 ? url : url.slice(0, end)
  // A request meant for a proxy names the host too.
  return path.startsWith('/') ? path : path.replace(/^[a-z]+:\/\/[^/]*\/?/i, '/')
}
