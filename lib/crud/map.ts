import express from 'express'
import { DEFAULT_TIME_LIMIT, expressHost } from '../http/express-host.js'
import { mapRouter, type MapOptions, type MappedRouter } from '../route/map.js'
import type { Route } from '../route/route.js'
import { Matcher } from '../routing/matcher.js'
import type { Block } from '../routing/scope.js'
import { defaultRoutes } from './default-routes.js'
import { LiveEndpoint } from './live/live-endpoint.js'
import { DEFAULT_LIVE } from './live/settings.js'
import { serveReadyModule } from './ready-modules.js'
import { ResourceTable } from './resource-table.js'

/** Makes a router for any Express 4 or 5 app, which renders with that app's view engine. */
export function map(block: Block<Route>): MappedRouter
export function map(options: MapOptions, block: Block<Route>): MappedRouter
export function map(...args: unknown[]): MappedRouter {
  let resources!: ResourceTable
  const router = mapRouter(args, (routes) => defaultRoutes((resources = new ResourceTable(routes))))
  if (!resources.all.some(({ owner }) => owner.live)) return router

  const host = expressHost((args[0] as MapOptions).timeLimit ?? DEFAULT_TIME_LIMIT)
  const live = new LiveEndpoint({
    host,
    matcher: new Matcher(router.routes),
    resources,
    settings: DEFAULT_LIVE,
  })
  const serve = express.Router().use((request, response, next) => {
    if (!live.answers(request, response) && !serveReadyModule(request, response)) next()
  })
  // Ahead of the map, which may have a route that takes every path.
  router.stack.unshift(...serve.stack)
  return router
}
