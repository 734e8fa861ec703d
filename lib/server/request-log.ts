import { randomUUID } from 'node:crypto'
import type { Express, Request, Response } from 'express'
import type { Logger } from 'pino'
import { onceOver } from '../http/once-over.js'
import { pathOf } from '../http/request-path.js'
import type { RouteRecord } from '../routing/route-record.js'

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- the one way to add to Express' types
  namespace Express {
    interface Request {
      /** The `X-Request-Id` that came with the request, or a new one. Only in an app made by `createApp`. */
      id: string
      /** The app's logger, with this request's id on every line. Only in an app made by `createApp`. */
      log: Logger
    }
  }
}

const USABLE_ID = /^[\w.:=-]{1,128}$/

/** Gives requests their `id` and `log`, each made when first read. */
export function addRequestLogger(app: Express, logger: Logger): void {
  defineLazily(app.request, 'id', ({ headers }) => {
    const given = headers['x-request-id']
    return typeof given === 'string' && USABLE_ID.test(given) ? given : randomUUID()
  })
  defineLazily(app.request, 'log', ({ id }) => logger.child({ requestId: id }))
}

/** Writes one line when the response is over. The query string stays out of it, as it may hold a token. */
export function logRequest(logger: Logger, request: Request, response: Response): void {
  const start = performance.now()
  const { id: requestId, method } = request
  const path = request.baseUrl + pathOf(request)
  response.setHeader('X-Request-Id', requestId)
  onceOver(response, () => {
    const duration = Math.round((performance.now() - start) * 10) / 10
    const route = (request.route as RouteRecord | undefined)?.name
    const aborted = !response.writableFinished || undefined
    logger.info({ requestId, method, path, status: response.statusCode, duration, route, aborted }, 'Request')
  })
}

function defineLazily(prototype: Request, name: string, make: (request: Request) => unknown): void {
  function set(this: Request, value: unknown): unknown {
    Object.defineProperty(this, name, { value, writable: true, configurable: true })
    return value
  }
  Object.defineProperty(prototype, name, {
    configurable: true,
    set,
    get(this: Request) {
      return set.call(this, make(this))
    },
  })
}
