import { resolve } from 'node:path'
import express, { type NextFunction, type Request, type Response, type Router } from 'express'
import { DEFAULT_TIME_LIMIT, expressHost } from '../http/express-host.js'
import { pathOf } from '../http/request-path.js'
import { answerOptions } from '../http/unmatched.js'
import { Links } from '../routing/links.js'
import { checkOptions, type ScopeOptions } from '../routing/options.js'
import type { RouteRecord } from '../routing/route-record.js'
import { drawRoutes, optionsAndBlock } from '../routing/scope.js'
import { WaypostError } from '../support/errors.js'
import { Dispatcher } from './dispatcher.js'
import { loadEndpoints, throwFirstFailure, type Conventions } from './endpoints.js'
import { LOADED, type LoadedMap } from './loaded-map.js'
import type { Route } from './route.js'
import { requestChannel, type RequestMessage } from './tracing.js'

export interface MapOptions extends ScopeOptions<Route> {
  /** The folder of the Route files, from the working directory. Default: `app/routes`. */
  routesPath?: string
  /** A prefix for every path, but not for the files. */
  namespace?: string
  /** Milliseconds that a request may wait for its hooks; 0 is no limit. Default: 30,000. */
  timeLimit?: number
}

/** An Express router that serves a map. */
export interface MappedRouter extends Router {
  /** A record for each verb and path, in the order declared. */
  readonly routes: readonly RouteRecord[]
  /** Resolves when the Route files have loaded, and rejects if one fails to. Requests wait for it. */
  readonly ready: Promise<void>
  /** The path of a named route, from the router's own root. */
  pathTo(name: string, params?: object): string
}

/** The router for the arguments of `map()`. */
export function mapRouter(
  args: unknown[],
  conventionsOf: (routes: readonly RouteRecord[]) => Conventions,
): MappedRouter {
  const [options, block] = optionsAndBlock<MapOptions, Route>(args)
  checkOptions('map', 'map()', options)
  const { routesPath = 'app/routes', namespace, timeLimit = DEFAULT_TIME_LIMIT } = options
  const routes = drawRoutes<Route>(
    namespace && block ? (top) => top.namespace('', { path: namespace }, block) : block,
    options,
  )
  const links = new Links(routes)

  let dispatcher: Dispatcher | undefined
  const folder = resolve(routesPath)
  const loading = loadEndpoints(routes, {
    routesPath: folder,
    indexFiles: true,
    conventions: conventionsOf(routes),
  })
  const loaded = loading.then((endpoints) => {
    dispatcher = new Dispatcher(endpoints, { host: expressHost(timeLimit), links, router })
    throwFirstFailure(endpoints)
  })
  const ready = loaded.then()
  // An app need not wait for `ready`. Then a broken route is reported here and fails by itself, while the others serve.
  const settled = loaded.catch((failure: Error) => {
    console.error(`waypost: ${failure.message}`)
    // An unknown step is a mistake in the map: left unhandled, it stops the boot as the others do.
    if (!(failure instanceof WaypostError && failure.code === 'STEP_UNKNOWN')) ready.catch(() => {})
  })

  function enter(request: Request, response: Response, next: NextFunction): unknown {
    if (dispatcher) return serve(dispatcher, request, response, next)
    return settled.then(() => (dispatcher ? serve(dispatcher, request, response, next) : loaded))
  }

  const router: Router = express.Router({ mergeParams: true }).use((request, response, next) => {
    if (!requestChannel.hasSubscribers) return enter(request, response, next)
    const message: RequestMessage = { request, response, routes }
    return requestChannel.runStores(message, () => enter(request, response, next))
  })
  return Object.assign(router, {
    [LOADED]: (): Promise<LoadedMap> => loading.then((endpoints) => ({ endpoints, routesPath: folder })),
    routes,
    ready,
    pathTo: (name: string, params?: object) => links.pathTo(name, params),
  })
}

function serve(dispatcher: Dispatcher, request: Request, response: Response, next: NextFunction): void {
  dispatcher.dispatch(request, response, () => {
    const allowed = request.route?.kind === 'mount' ? [] : dispatcher.matcher.allowed(pathOf(request))
    if (allowed.length > 0 && request.method === 'OPTIONS') return answerOptions(response, allowed)
    if (allowed.length > 0 && !allowed.includes(request.method)) correctNotFound(request, response, allowed)
    next()
  })
}

/** The host may have a route of its own for another verb. If it has none, its 404 should be a 405. */
function correctNotFound(request: Request, response: Response, allowed: string[]): void {
  const { route } = request
  const writeHead = response.writeHead.bind(response) as (status: number, ...rest: unknown[]) => Response
  response.writeHead = ((status: number, ...rest: unknown[]) => {
    if (status !== 404 || request.route !== route) return writeHead(status, ...rest)
    response.setHeader('Allow', allowed.join(', '))
    response.statusMessage = ''
    return writeHead(405, ...rest)
  }) as Response['writeHead']
}
