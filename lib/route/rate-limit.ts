import { createHash } from 'node:crypto'
import { clientNetwork } from '../http/client-network.js'
import { purposeOf } from '../http/inner-request.js'
import { RateCounts } from '../http/rate-counts.js'
import type { RouteRecord } from '../routing/route-record.js'
import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import type { Route } from './route.js'

export interface RateLimitOptions {
  /** How many requests a window allows. */
  limit: number
  /** The length of a window, which opens with its first request. */
  seconds: number
  /** Whom a request counts against. Without this, or if it gives nothing, that is the client's IP address. */
  key?: (route: Route) => unknown
  /** Routes share a count under the same name. Without one, each route counts by itself. */
  name?: string
}

const RULES: Record<keyof RateLimitOptions, [expected: string, accepts: (value: unknown) => boolean]> = {
  limit: ['a whole number above 0', (value) => Number.isSafeInteger(value) && (value as number) > 0],
  seconds: ['a number above 0', (value) => Number.isFinite(value) && (value as number) > 0],
  key: ['a function of the route', (value) => value === undefined || typeof value === 'function'],
  name: ['a string', (value) => value === undefined || typeof value === 'string'],
}

/** A step that answers 429 once a client has made too many requests. The counts hold across processes. */
export function rateLimit(options: RateLimitOptions): (route: Route) => Promise<void> {
  checkOptions({ ...options })
  const { limit, seconds, key, name } = options

  async function step(route: Route): Promise<void> {
    const { request, response } = route
    // A live query counts when it is opened, and not for each change that it is sent.
    if (purposeOf(request)?.repeated) return
    const chosen = (await key?.(route)) ?? ''
    const client = chosen === '' ? { ip: clientNetwork(request), keyed: Boolean(key) } : textOf(chosen)
    const scope = name ?? { route: (request.route as RouteRecord | undefined)?.name ?? route.path }
    // Hashed, as a key may be a token or an email address, of any length.
    const id = createHash('sha256')
      .update(JSON.stringify([scope, limit, seconds, client]))
      .digest('base64url')

    const { hits, expires } = await RateCounts.of(route.db).hit(id, Math.ceil(seconds * 1000))
    if (hits <= limit) return
    const wait = Math.max(1, Math.ceil((expires - Date.now()) / 1000))
    response.setHeader('Retry-After', wait)
    const detail = `Too many requests. Try again in ${wait} ${wait === 1 ? 'second' : 'seconds'}.`
    throw new WaypostError('REQUEST_RATE_LIMITED', detail, { status: 429 })
  }
  return Object.defineProperties(step, { name: { value: 'rateLimit' }, guards: { value: false } })
}

function checkOptions(options: Record<string, unknown>): void {
  const refuse = (fault: string): Error => new WaypostError('RATE_LIMIT_BAD_OPTION', `rateLimit() ${fault}`)
  const unknown = Object.keys(options).find((option) => !Object.hasOwn(RULES, option))
  if (unknown) {
    const known = Object.keys(RULES)
    throw refuse(`has no option '${unknown}'.${suggest(unknown, known)}`)
  }
  for (const [option, [expected, accepts]] of Object.entries(RULES)) {
    if (!accepts(options[option]))
      throw refuse(`needs '${option}' to be ${expected}, as in { limit: 10, seconds: 60 }.`)
  }
}

// A key from a body can be any JSON, and String() throws on an object that has its own `toString`.
function textOf(key: unknown): string {
  return typeof key === 'object' ? JSON.stringify(key) : String(key)
}
