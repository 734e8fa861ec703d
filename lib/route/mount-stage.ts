import type { NextFunction } from 'express'
import { pathOf, searchOf } from '../http/request-path.js'
import { segmentsOf } from '../routing/path-pattern.js'
import type { MountRecord } from '../routing/route-record.js'
import { isThenable } from '../support/thenable.js'
import { CONTEXT } from './context.js'
import type { Route } from './route.js'
import type { MiddlewareStage } from './stages.js'

/** Calls a mounted handler as Express would: with its path moved from `url` to `baseUrl` until it passes on. */
export function mountStage({ path, handler }: MountRecord): MiddlewareStage {
  const depth = segmentsOf(path).length
  function run(route: Route, next: NextFunction): unknown {
    const { host, request, response } = route[CONTEXT]
    const { url, baseUrl } = request
    const prototypes = [request, response].map((message) => Object.getPrototypeOf(message) as object)
    // A mounted Express app brings its own prototypes, and ours make the logger and the headers when first read.
    host.log(request)
    response.getHeaderNames()
    const parts = pathOf(request).split('/')
    request.baseUrl += parts.slice(0, depth + 1).join('/')
    request.url = `/${parts.slice(depth + 1).join('/')}${searchOf(url)}`

    function restore(): void {
      Object.assign(request, { url, baseUrl })
      Object.setPrototypeOf(request, prototypes[0]!)
      Object.setPrototypeOf(response, prototypes[1]!)
    }
    function fail(reason: unknown): never {
      restore()
      throw reason
    }
    try {
      const result = handler(request, response, (error?: unknown) => {
        restore()
        next(error || 'route')
      })
      return isThenable(result) ? result.then(undefined, fail) : undefined
    } catch (reason) {
      return fail(reason)
    }
  }
  return { kind: 'middleware', name: handler.name || 'mount', run }
}
