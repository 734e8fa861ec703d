import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http'
import { parse, unescape } from 'node:querystring'
import type { Matcher } from '../../../routing/matcher.js'
import { segmentsOf } from '../../../routing/path-pattern.js'
import { MASKED, type Mask } from './mask.js'
import type { Trace } from './trace.js'

/** A request and its response, as they were. */
export interface RawExchange {
  url: string
  /** Where the map is mounted. */
  baseUrl: string
  params: unknown
  body: unknown
  requestHeaders: IncomingHttpHeaders
  responseHeaders: OutgoingHttpHeaders
}

type MaskedExchange = Pick<Trace, 'url' | 'params' | 'body' | 'requestHeaders' | 'responseHeaders'>

const URL_PARTS = /^(https?:\/\/[^/?#]*)?([^?#]*)(.*)$/is
const URL_HEADERS = ['referer', 'location', 'content-location']
// The long runs in a cookie or after `Bearer`. Short ones are settings, such as `theme=dark`.
const CREDENTIAL = /[^\s;,=]{12,}/g

/** Teaches the mask every secret of an exchange, and then gives what may be shown of it. */
export function maskExchange(mask: Mask, matcher: Matcher, exchange: RawExchange): MaskedExchange {
  const { url, baseUrl, params, body, requestHeaders, responseHeaders } = exchange

  function maskUrl(text: string): string {
    const [, origin = '', path = '', query = ''] = URL_PARTS.exec(text)!
    const fields = parse(query.slice(1))
    mask.learn(fields)
    // A path to return to may hold one too.
    for (const value of Object.values(fields).flat())
      if (value?.startsWith('/')) maskPath(mask, matcher, value.slice(baseUrl.length).split('?')[0]!)
    const below = path.startsWith(baseUrl)
      ? baseUrl + maskPath(mask, matcher, path.slice(baseUrl.length))
      : path
    return mask.text(origin) + below + mask.text(query)
  }

  function maskHeaders(headers: OutgoingHttpHeaders): Record<string, unknown> {
    const entries = Object.entries(headers).map(([name, value]) => {
      if (mask.hides(name)) return [name, MASKED]
      return [name, URL_HEADERS.includes(name) ? maskUrl(String(value)) : mask.text(String(value))]
    })
    return Object.fromEntries(entries)
  }

  for (const value of [params, body]) mask.learn(value)
  for (const [name, value] of [requestHeaders, responseHeaders].flatMap(Object.entries))
    if (mask.hides(name)) mask.learn(String(value).match(CREDENTIAL), true)
  return {
    url: maskUrl(url),
    params: mask.value(params),
    // Text has no names to go by.
    body: typeof body === 'string' ? `[${Buffer.byteLength(body)} bytes]` : mask.value(body),
    requestHeaders: maskHeaders(requestHeaders),
    responseHeaders: maskHeaders(responseHeaders),
  }
}

/** Hides the segments that a route of any verb calls `:token` or the like, or puts after such a word: `/tokens/:id`. */
function maskPath(mask: Mask, matcher: Matcher, path: string): string {
  const parts = path.split('/')
  for (const pattern of patternsOf(matcher, path)) {
    const segments = segmentsOf(pattern)
    for (const [index, { kind, text }] of segments.entries()) {
      if (kind === 'static' || !(mask.hides(text) || mask.hides(segments[index - 1]?.text ?? ''))) continue
      const hidden = parts.splice(index + 1, kind === 'rest' ? Infinity : 1, MASKED)
      mask.learn(
        hidden.map((part) => unescape(part)),
        true,
      )
    }
  }
  return parts.join('/')
}

function patternsOf(matcher: Matcher, path: string): Set<string> {
  try {
    return new Set(matcher.allowed(path).flatMap((verb) => matcher.match(verb, path)?.record.path ?? []))
  } catch {
    // It cannot be decoded, so no route has it.
    return new Set()
  }
}
