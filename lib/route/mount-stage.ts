import type { NextFunction } from 'express'
import { markAnswered } from '../http/answered.js'
import { pathOf } from '../http/request-path.js'
import { segmentsOf } from '../routing/path-pattern.js'
import type { MountRecord } from '../routing/route-record.js'
import { CONTEXT } from './context.js'
import type { Route } from './route.js'
import type { MiddlewareStage } from './stages.js'

/** Calls a mounted handler as Express would: with its path moved from `url` to `baseUrl` until it passes on. */
export function mountStage({ path, handler }: MountRecord): MiddlewareStage {
  const depth = segmentsOf(path).length
  function run(route: Route, next: NextFunction): unknown {
    const { request, response, pass } = route[CONTEXT]
    const { url, baseUrl } = request
    const prototypes = [request, response].map((message) => Object.getPrototypeOf(message) as object)
    const parts = pathOf(request).split('/')
    request.baseUrl += parts.slice(0, depth + 1).join('/')
    request.url = `/${parts.slice(depth + 1).join('/')}${/\?.*/.exec(url)?.[0] ?? ''}`

    return handler(request, response, (error?: unknown) => {
      Object.assign(request, { url, baseUrl })
      // A mounted Express app leaves its own prototypes behind.
      Object.setPrototypeOf(request, prototypes[0]!)
      Object.setPrototypeOf(response, prototypes[1]!)
      if (error) return next(error)
      markAnswered(response)
      next()
      pass?.()
    })
  }
  return { kind: 'middleware', name: handler.name || 'mount', run }
}
