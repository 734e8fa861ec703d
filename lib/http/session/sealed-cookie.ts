import { parseCookie, stringifySetCookie } from 'cookie'
import type { Request } from 'express'
import { messageOf, WaypostError } from '../../support/errors.js'
import { markUntrusted } from '../../support/untrusted.js'
import type { CookieSeal } from './cookie-seal.js'

export interface CookieOptions {
  name: string
  /** Milliseconds that the cookie lasts after its last change. */
  maxAge: number
  sameSite: 'lax' | 'strict' | 'none'
  /** Default: whether the request came by HTTPS. */
  secure?: boolean
  domain?: string
}

// Browsers silently drop a cookie whose name and value are longer.
const MOST_BYTES = 4096
const EMPTY = '{}'

/** An object that lives in one encrypted cookie, for the length of one request. */
export class SealedCookie {
  data: Record<string, unknown>
  /** What the browser holds. */
  #stored: string | undefined = EMPTY
  /** Set while the cookie is under an old key: it is sealed anew, but does not last longer for that. */
  readonly #resealUntil: number | undefined
  #prepared: { json: string; header: string } | undefined

  constructor(
    private readonly request: Request,
    private readonly seal: CookieSeal,
    private readonly options: CookieOptions,
  ) {
    const sealed = parseCookie(request.headers.cookie ?? '')[options.name]
    const contents = sealed ? seal.open(options.name, sealed) : undefined
    if (contents) this.#stored = contents.json
    if (contents?.byOldKey) this.#resealUntil = contents.expires
    // What an earlier request put here may have come from its body.
    this.data = markUntrusted(JSON.parse(this.#stored!) as Record<string, unknown>)
  }

  /** Empties it. It is written even if it then gets the same contents again, and so starts a new lifetime. */
  reset(): void {
    for (const key of Object.keys(this.data)) delete this.data[key]
    if (this.#stored !== EMPTY) this.#stored = undefined
  }

  /** The Set-Cookie header, if one is due. Throws if the data cannot go into a cookie. */
  header(): string | undefined {
    const json = this.#serialise()
    const expires = json === this.#stored ? this.#resealUntil : Date.now() + this.options.maxAge
    if (expires === undefined) return undefined
    if (this.#prepared?.json !== json) this.#prepared = { json, header: this.#format(json, expires) }
    return this.#prepared.header
  }

  #serialise(): string {
    try {
      return JSON.stringify(this.data)
    } catch (cause) {
      const detail = `The session cannot be written as JSON: ${messageOf(cause)}. Keep only plain data in it.`
      throw new WaypostError('SESSION_NOT_JSON', detail, { cause })
    }
  }

  #format(json: string, expires: number): string {
    const { name, sameSite, domain, secure = sameSite === 'none' || cameByHttps(this.request) } = this.options
    const value = json === EMPTY ? '' : this.seal.close(name, { json, expires })
    const size = name.length + 1 + value.length
    if (size > MOST_BYTES) {
      const detail = `The cookie '${name}' would take ${size} bytes, and browsers keep only ${MOST_BYTES}. Put the data in the database, and its id in the session.`
      throw new WaypostError('SESSION_TOO_LARGE', detail)
    }
    const lifetime = value
      ? { maxAge: Math.ceil((expires - Date.now()) / 1000) }
      : { maxAge: 0, expires: new Date(0) }
    const attributes = { ...lifetime, path: '/', domain, httpOnly: true, secure, sameSite }
    return stringifySetCookie(name, value, { ...attributes, encode: String })
  }
}

// The header needs no trusted proxy here: a client that lies with it only makes its own cookie stricter.
function cameByHttps(request: Request): boolean {
  return request.secure || String(request.headers['x-forwarded-proto']).startsWith('https')
}
