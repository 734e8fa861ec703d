import type { CorsOptions } from 'cors'
import type { Request, Response } from 'express'
import { WaypostError } from '../support/errors.js'
import { bodyKindOf } from './body/body-kind.js'
import { isCrossOrigin } from './cross-site.js'
import { pathOf } from './request-path.js'

export interface CsrfOptions {
  trustedOrigins: readonly string[]
  /** Paths as the map writes them, with `:param` and a final `*rest`. */
  except: readonly string[]
}

/** Tells the requests that a page on another site made a browser send, with this site's cookies. */
export class CsrfGuard {
  readonly #trusted: Set<unknown>
  readonly #exempt: string[][]
  readonly #corsOmitsCookies: boolean

  constructor({ trustedOrigins, except }: CsrfOptions, cors: CorsOptions | false) {
    const named = [cors && cors.origin]
      .flat()
      .filter((origin) => typeof origin === 'string' && origin !== '*')
    this.#trusted = new Set([...trustedOrigins, ...named])
    this.#exempt = except.map((path) => path.split('/').filter(Boolean))
    this.#corsOmitsCookies = cors !== false && !cors.credentials
  }

  refuses(request: Request, response: Response): boolean {
    const { method } = request
    if (method === 'GET' || method === 'HEAD' || method === 'OPTIONS' || !isCrossOrigin(request)) return false
    if (this.#trusted.has(request.headers.origin) || this.#passedPreflight(request, response)) return false
    const segments = pathOf(request).replace(/\/$/, '').split('/').slice(1)
    return !this.#exempt.some((pattern) => fits(pattern, segments))
  }

  /** No form can send these, and without `credentials` a browser sends them only if they carry no cookies. */
  #passedPreflight(request: Request, response: Response): boolean {
    return (
      this.#corsOmitsCookies &&
      response.hasHeader('access-control-allow-origin') &&
      (request.method !== 'POST' || bodyKindOf(request) === 'json')
    )
  }
}

export function crossSiteError({ headers, method }: Request): WaypostError {
  const from = headers.origin && headers.origin !== 'null' ? headers.origin : 'another site'
  const detail = `This ${method} came from a page of ${from}, and was refused. If that site is yours, add it to csrf.trustedOrigins; behind a proxy that changes the Host header, set trustProxy.`
  return new WaypostError('REQUEST_CROSS_SITE', detail, { status: 403 })
}

function fits(pattern: string[], segments: string[]): boolean {
  const isOpen = pattern.at(-1)?.startsWith('*')
  if (isOpen ? segments.length < pattern.length : segments.length !== pattern.length) return false
  return pattern.every((part, index) => part === segments[index] || /^[:*]/.test(part))
}
