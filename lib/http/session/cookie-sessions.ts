import type { Request, Response } from 'express'
import onHeaders from 'on-headers'
import type { Awaitable } from '../../support/thenable.js'
import { CookieSeal } from './cookie-seal.js'
import { hasMiddlewareSession, middlewareSessions } from './middleware-sessions.js'
import { makePrivate } from './private-response.js'
import { SealedCookie, type CookieOptions } from './sealed-cookie.js'
import type { Session, Sessions } from './sessions.js'

const FLASH_MAX_AGE = 5 * 60 * 1000

/**
 * Sessions in encrypted cookies. Flash messages have a cookie of their own, so that a layout which shows them
 * neither decrypts nor rewrites the session, and a page without any stays cacheable.
 */
export class CookieSessions implements Sessions {
  readonly #seal: CookieSeal
  readonly #flash: CookieOptions
  readonly #opened = new WeakMap<Request, Map<CookieOptions, SealedCookie>>()

  constructor(
    private readonly session: CookieOptions,
    keys: () => readonly string[],
    private readonly logFailure: (request: Request, error: unknown) => void,
  ) {
    this.#seal = new CookieSeal(keys)
    this.#flash = { ...session, name: `${session.name}.flash`, maxAge: FLASH_MAX_AGE }
  }

  get(request: Request, response: Response): Session {
    if (hasMiddlewareSession(request)) return middlewareSessions.get(request, response)
    return this.#open(request, response, this.session).data
  }

  reset(request: Request, response: Response): Awaitable<void> {
    if (hasMiddlewareSession(request)) return middlewareSessions.reset(request, response)
    this.#open(request, response, this.session).reset()
  }

  addFlash(request: Request, response: Response, kind: string, message: string): void {
    const cookie = this.#open(request, response, this.#flash)
    cookie.data = { ...cookie.data, [kind]: message }
  }

  /** The messages that wait to be shown. They are given once. */
  takeFlash(request: Request, response: Response): Record<string, string> {
    if (!request.headers.cookie?.includes(this.#flash.name) && !this.#opened.has(request)) return {}
    const cookie = this.#open(request, response, this.#flash)
    const messages = cookie.data as Record<string, string>
    cookie.data = {}
    return messages
  }

  check(request: Request): void {
    for (const cookie of this.#opened.get(request)?.values() ?? []) cookie.header()
  }

  #open(request: Request, response: Response, options: CookieOptions): SealedCookie {
    let cookies = this.#opened.get(request)
    if (!cookies) {
      this.#opened.set(request, (cookies = new Map()))
      onHeaders(response, () => this.#save(request, response))
    }
    if (!cookies.has(options)) cookies.set(options, new SealedCookie(request, this.#seal, options))
    return cookies.get(options)!
  }

  #save(request: Request, response: Response): void {
    makePrivate(response)
    // A request that failed may have left its changes half made.
    if (response.statusCode >= 500) return
    try {
      const headers = [...this.#opened.get(request)!.values()].flatMap((cookie) => cookie.header() ?? [])
      if (headers.length > 0) response.append('Set-Cookie', headers)
    } catch (error) {
      // Throwing from here could end the process, as the headers may be written from any callback.
      this.logFailure(request, error)
      response.statusCode = 500
    }
  }
}
