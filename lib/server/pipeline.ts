import cors from 'cors'
import type { Express, NextFunction, Request, RequestHandler, Response } from 'express'
import { LiveEndpoint } from '../crud/live/live-endpoint.js'
import { serveReadyModule } from '../crud/ready-modules.js'
import { discardBody } from '../http/body/guarded-read.js'
import { crossSiteError, CsrfGuard } from '../http/csrf.js'
import { purposeOf } from '../http/inner-request.js'
import { isServedDirectly } from '../http/direct-servers.js'
import { negotiate } from '../http/negotiation.js'
import { problemOf } from '../http/problem.js'
import { pathOf } from '../http/request-path.js'
import { sendProblem, type Exchange } from '../http/send-problem.js'
import { staticFiles } from '../http/static-files.js'
import { answerUnmatched } from '../http/unmatched.js'
import type { Host } from '../http/host.js'
import type { Development } from '../inspect/viewer/development.js'
import { Dispatcher } from '../route/dispatcher.js'
import { requestChannel, type RequestMessage } from '../route/tracing.js'
import { suffixOf } from '../routing/param-text.js'
import { LIVE_PATH } from '../store/remote/protocol.js'
import type { Drain } from './drain.js'
import { leaving } from './leave.js'
import type { FixedHeaders } from './fixed-headers.js'
import type { Application } from './load-application.js'
import type { Logging } from './logger.js'
import { logRequest } from './request-log.js'
import { securityHeaders } from './security-headers.js'

/** Express' own entry point, which its types leave out. `parent` is given when the app is mounted. */
export type Handle = (request: Request, response: Response, parent?: NextFunction) => void

interface Parts {
  application: Application
  host: Host
  logging: Logging
  drain: Drain
  development: Development | undefined
}

/**
 * A request's way through an app:
 *
 *     health, /_routes -> log, security headers -> CORS -> CSRF -> the app's own `use()` -> /_waypost/
 *            -> static files -> the body -> the map -> 404 or 405
 *
 * The map comes after Express' stack and is no part of it, so that middleware added after `createApp` still
 * runs before the routes, and an app without any pays nothing for Express' router.
 */
export class Pipeline {
  readonly #expressHandle: Handle
  readonly #securityHeaders: FixedHeaders
  readonly #cors: RequestHandler | undefined
  readonly #csrf: CsrfGuard | undefined
  readonly #staticFiles: RequestHandler
  readonly #dispatcher: Dispatcher
  readonly #live: LiveEndpoint
  readonly #health: string | false

  constructor(
    private readonly app: Express,
    private readonly parts: Parts,
  ) {
    const { settings, endpoints, links, views, map } = parts.application
    this.#expressHandle = (app as unknown as { handle: Handle }).handle.bind(app)
    this.#securityHeaders = securityHeaders(settings, app.response)
    if (settings.cors) this.#cors = cors(settings.cors)
    if (settings.csrf) this.#csrf = new CsrfGuard(settings.csrf, settings.cors)
    this.#staticFiles = staticFiles(views.assets)
    this.#dispatcher = new Dispatcher(endpoints, { host: parts.host, links })
    const { resources } = parts.application
    const { matcher } = this.#dispatcher
    this.#live = new LiveEndpoint({ host: parts.host, matcher, resources, settings: settings.live })
    this.#health = !map.routes.some(({ path }) => path === settings.health) && settings.health
  }

  handle(request: Request, response: Response, parent?: NextFunction): void {
    this.#adopt(request, response)
    if (!requestChannel.hasSubscribers) return this.#enter(request, response, parent)
    const message: RequestMessage = { request, response, routes: this.parts.application.map.routes }
    requestChannel.runStores(message, () => this.#enter(request, response, parent))
  }

  #enter(request: Request, response: Response, parent?: NextFunction): void {
    const { logging, drain } = this.parts
    const leave = parent && leaving(request, response, parent)
    try {
      drain.watchResponse(response)
      if (this.#isHealthCheck(request)) return this.#answerHealth(response)
      if (this.parts.development && this.#servesViewer(request, response)) return
      if (logging.requests && !purposeOf(request)?.repeated) logRequest(logging.logger, request, response)
      // A parent app may have set these itself, and middleware may hand the response to another app.
      if (parent || this.app.router.stack.length > 0 || !isServedDirectly(request))
        this.#securityHeaders.set(response)
      else this.#securityHeaders.defer(response)
      if (this.#cors && !this.#isParents(request, leave)) {
        return void this.#cors(request, response, (error) =>
          error ? this.#fail(request, response, error) : this.#admit(request, response, leave),
        )
      }
    } catch (reason) {
      return this.#fail(request, response, reason)
    }
    this.#admit(request, response, leave)
  }

  #admit(request: Request, response: Response, leave?: () => void): void {
    if (this.#csrf?.refuses(request, response)) {
      // What the map does not have is the parent's to judge, but this app's own middleware must not see it.
      if (this.#isParents(request, leave)) return leave!()
      discardBody(request, response)
      return this.#fail(request, response, crossSiteError(request))
    }
    if (this.app.router.stack.length === 0) return this.#serve(request, response, leave)
    this.#expressHandle(request, response, (error) => {
      // An app inside one of its routers leaves its own prototypes behind.
      this.#adopt(request, response)
      if (error) this.#fail(request, response, error)
      else this.#serve(request, response, leave)
    })
  }

  /** Whether the app is mounted, and this is a write or a preflight for a path that its map does not have. */
  #isParents(request: Request, leave?: () => void): boolean {
    if (!leave || request.method === 'GET' || request.method === 'HEAD') return false
    if (pathOf(request) === LIVE_PATH) return false
    try {
      return this.#dispatcher.matcher.allowed(pathOf(request)).length === 0
    } catch {
      // A URL that cannot be decoded gets its 400 from this app.
      return false
    }
  }

  /** What Express does to a request before its first middleware. */
  #adopt(request: Request, response: Response): void {
    if (Object.getPrototypeOf(request) !== this.app.request) Object.setPrototypeOf(request, this.app.request)
    if (Object.getPrototypeOf(response) !== this.app.response)
      Object.setPrototypeOf(response, this.app.response)
    request.res = response
    request.baseUrl ??= ''
    request.originalUrl ??= request.url
    response.locals ??= Object.create(null)
  }

  #serve(request: Request, response: Response, leave?: () => void): void {
    const pass = (error?: unknown): void =>
      error ? this.#fail(request, response, error) : this.#unmatched(request, response, leave)
    // Where `response.sendFile` and `response.render` report to.
    request.next = pass
    try {
      if (this.#live.answers(request, response) || serveReadyModule(request, response)) return
      this.#staticFiles(request, response, (error) =>
        error ? pass(error) : this.#dispatcher.dispatch(request, response, pass),
      )
    } catch (reason) {
      pass(reason)
    }
  }

  #unmatched(request: Request, response: Response, leave?: () => void): void {
    const allowed = request.route ? [] : this.#dispatcher.matcher.allowed(pathOf(request))
    if (leave && allowed.length === 0) return leave()
    answerUnmatched(this.#exchange(request, response), allowed)
  }

  #fail(request: Request, response: Response, reason: unknown): void {
    sendProblem(this.#exchange(request, response), problemOf(reason))
  }

  #exchange(request: Request, response: Response): Exchange {
    const format = suffixOf(pathOf(request)) ?? negotiate(request, this.parts.application.map.formats)
    return { host: this.parts.host, request, response, format }
  }

  /** Ahead of the log, which a page that polls would fill, and of middleware that might guard it or add CORS. */
  #servesViewer(request: Request, response: Response): boolean {
    const serving = this.parts.development!.serve(request, response)
    serving
      ?.then((answered) => answered || answerUnmatched(this.#exchange(request, response), []))
      .catch((reason: unknown) => this.#fail(request, response, reason))
    return serving !== undefined
  }

  #isHealthCheck(request: Request): boolean {
    const path = this.#health
    return (
      path !== false &&
      request.url.startsWith(path) &&
      pathOf(request) === path &&
      (request.method === 'GET' || request.method === 'HEAD')
    )
  }

  #answerHealth(response: Response): void {
    const { closing } = this.parts.drain
    response.statusCode = closing ? 503 : 200
    response.setHeader('Cache-Control', 'no-store')
    this.parts.host.sendJson(response, { status: closing ? 'stopping' : 'ok' })
  }
}
