import { mapRouter, type MapOptions, type MappedRouter } from '../route/map.js'
import type { Route } from '../route/route.js'
import type { Block } from '../routing/scope.js'
import { defaultRoutes } from './default-routes.js'
import { ResourceTable } from './resource-table.js'

/** Makes a router for any Express 4 or 5 app, which renders with that app's view engine. */
export function map(block: Block<Route>): MappedRouter
export function map(options: MapOptions, block: Block<Route>): MappedRouter
export function map(...args: unknown[]): MappedRouter {
  return mapRouter(args, (routes) => defaultRoutes(new ResourceTable(routes)))
}
