import type { NextFunction, Request, Response } from 'express'
import { watchAnswers } from '../http/answered.js'
import { hasBody } from '../http/body/body-kind.js'
import { RequestBody } from '../http/body/request-body.js'
import type { Address } from '../http/express-stack.js'
import type { Host } from '../http/host.js'
import { negotiate } from '../http/negotiation.js'
import { onceOver } from '../http/once-over.js'
import { problemOf } from '../http/problem.js'
import { pathOf } from '../http/request-path.js'
import { sendProblem } from '../http/send-problem.js'
import type { Links } from '../routing/links.js'
import { Matcher, type Match } from '../routing/matcher.js'
import { suffixOf } from '../routing/param-text.js'
import { FORMATS, type Format, type RouteRecord } from '../routing/route-record.js'
import { chooseFormat } from './choose-format.js'
import type { RouteContext } from './context.js'
import type { Endpoint } from './endpoints.js'
import { takeIn, takeInAsGuest, type Lookup } from './intake.js'
import { Lifecycle } from './lifecycle.js'
import { prepare } from './prepare.js'
import { refuseShortcut } from './refuse-shortcut.js'
import { Route } from './route.js'
import { routeChannel, type RouteMessage } from './tracing.js'

export interface DispatcherOptions {
  host: Host
  links: Links
  /** The Express router that serves the map, in someone else's app. */
  router?: object
}

/** What a request brings to its route from an earlier part of its way. */
interface Received {
  /** The verb and path that it had when it passed Express' middleware. */
  sent: Address
  body?: RequestBody
  out?: Record<string, unknown>
  /** To be called when no step or hook will run any more. */
  onEnd(): void
}

type Dispatch = (request: Request, response: Response, pass: NextFunction, received: Received) => void

/** Takes each request to the endpoint that it matches. */
export class Dispatcher {
  readonly matcher: Matcher
  readonly #endpoints: Map<RouteRecord, Endpoint>
  readonly #forward = forwarder((...args) => this.#route(...args))

  constructor(
    endpoints: readonly Endpoint[],
    private readonly options: DispatcherOptions,
  ) {
    this.#endpoints = new Map(endpoints.map((endpoint) => [endpoint.record, endpoint]))
    // Express ignores case, and the apps that mount a map count on it.
    this.matcher = new Matcher([...this.#endpoints.keys()], { ignoreCase: options.host.guest })
  }

  /** Answers the request, or calls `pass` if no route has its verb and path. Never throws. */
  dispatch(request: Request, response: Response, pass: NextFunction): void {
    if (request.method === 'GET' || request.method === 'HEAD' || !hasBody(request))
      this.#route(request, response, pass)
    else void this.#receive(request, response, pass)
  }

  /** The body comes before the choice of a route, because a form's `_method` is in it. */
  async #receive(request: Request, response: Response, pass: NextFunction): Promise<void> {
    const { host } = this.options
    const path = pathOf(request)
    const sent = { method: request.method, path }
    const body = new RequestBody(request, response, host.bodies)
    let formats: readonly Format[] = FORMATS
    const lookup: Lookup = (method) => {
      const record = this.matcher.match(method, path)?.record
      formats = record?.formats ?? formats
      return record && this.#endpoints.get(record)
    }
    try {
      await (host.guest ? takeInAsGuest : takeIn)(request, body, lookup)
      await new Promise<void>((onEnd) => this.#route(request, response, pass, { sent, body, onEnd }))
      // The response may be sending an upload back.
      if (body.files.length > 0) await new Promise<void>((end) => onceOver(response, end))
    } catch (reason) {
      sendProblem(
        { host, request, response, format: suffixOf(path) ?? negotiate(request, formats) },
        problemOf(reason),
      )
    }
    await body
      .dispose()
      .catch((err: unknown) => host.log(request).error({ err }, 'An upload could not be deleted'))
  }

  #route(request: Request, response: Response, pass: NextFunction, received?: Received): void {
    const { host, router } = this.options
    let format: Format | undefined
    try {
      const match = this.matcher.match(request.method, pathOf(request))
      if (match) {
        format = match.format
        if (format || received) refuseShortcut(request, match, received?.sent, router)
        return this.#run(match, request, response, pass, received)
      }
    } catch (reason) {
      sendProblem({ host, request, response, format }, problemOf(reason))
      return received?.onEnd()
    }
    pass()
    received?.onEnd()
  }

  #run(match: Match, request: Request, response: Response, pass: NextFunction, received?: Received): void {
    const { host } = this.options
    const { record, params } = match
    request.params = host.guest ? Object.assign({}, request.params, params) : params
    // What tracing and metrics middleware reads to group requests.
    request.route = record
    // Writing to an ended response emits an error, which would end the process if nobody listened.
    response.on('error', ignore)
    if (host.guest) watchAnswers(response, host.log)
    if (!routeChannel.hasSubscribers) return this.#start(match, request, response, pass, received)
    routeChannel.runStores({ request, record } satisfies RouteMessage, () =>
      this.#start(match, request, response, pass, received),
    )
  }

  #start(match: Match, request: Request, response: Response, pass: NextFunction, received?: Received): void {
    const { host, links } = this.options
    const { record } = match
    const endpoint = this.#endpoints.get(record)!
    if (endpoint.failure) throw endpoint.failure

    const { stages, Class, placement } = endpoint
    const format = chooseFormat(endpoint, match.format, request, response)
    const context: RouteContext = {
      host,
      links,
      matcher: this.matcher,
      baseUrl: request.baseUrl,
      request,
      response,
      format,
      layout: record.layout,
      stages,
      pass,
      record,
      forward: this.#forward,
      body: received?.body,
    }
    const route = new Class()
    prepare(route, context, placement)
    if (received?.out) route.state.out = received.out
    if (route.handle === Route.prototype.handle)
      return new Lifecycle(route, stages, received?.onEnd).advance()
    void Promise.resolve(route.handle(request, response))
      .catch((reason: unknown) => sendProblem(context, problemOf(reason)))
      .then(received?.onEnd)
  }
}

// One function for all requests, which finds its own through `this`.
function forwarder(dispatch: Dispatch): RouteContext['forward'] {
  return function (this: RouteContext, url, out) {
    const { request, response, pass } = this
    const sent = { method: request.method, path: pathOf(request) }
    Object.assign(request, { method: 'GET', url, body: {} })
    return new Promise((onEnd) => dispatch(request, response, pass!, { sent, out, onEnd }))
  }
}

function ignore(): void {}
