import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http'
import type { Matcher } from '../../../routing/matcher.js'
import { MASKED, type Mask } from './mask.js'
import type { Trace } from './trace.js'
import { isUrl, UrlMask } from './url-mask.js'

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

// The long runs in a cookie or after `Bearer`. Short ones are settings, such as `theme=dark`.
const CREDENTIAL = /[^\s;,=]{12,}/g

/** Teaches the mask every secret of an exchange, and then gives what may be shown of it. */
export function maskExchange(mask: Mask, matcher: Matcher, exchange: RawExchange): MaskedExchange {
  const { url, baseUrl, params, body, requestHeaders, responseHeaders } = exchange
  const urls = new UrlMask(mask, matcher, baseUrl)

  function maskHeader(name: string, value: string): string {
    return mask.hides(name) ? MASKED : isUrl(value) ? urls.shown(value) : mask.text(value)
  }

  function maskHeaders(headers: OutgoingHttpHeaders): Record<string, unknown> {
    return Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [name, maskHeader(name, String(value))]),
    )
  }

  for (const value of [params, body]) mask.learn(value)
  urls.learn(url)
  for (const [name, value] of [requestHeaders, responseHeaders].flatMap(Object.entries)) {
    if (mask.hides(name)) mask.learn(String(value).match(CREDENTIAL), true)
    else urls.learn(String(value))
  }
  // From a copy, whose size is bounded.
  for (const text of textsIn(mask.value(body))) urls.learn(text)
  return {
    url: urls.shown(url),
    params: mask.value(params),
    // Text has no names to go by.
    body: typeof body === 'string' ? `[${Buffer.byteLength(body)} bytes]` : mask.value(body),
    requestHeaders: maskHeaders(requestHeaders),
    responseHeaders: maskHeaders(responseHeaders),
  }
}

function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value]
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : []
}
