import { checkOptions, listOf, type ScopeOptions } from '../routing/options.js'
import { FORMATS, type Format, type RouteRecord } from '../routing/route-record.js'
import { drawRoutes, optionsAndBlock, type Block, type Scope } from '../routing/scope.js'
import type { Route } from './route.js'

/** What a map's function gets, as `this` and as its argument. Use it to type a map that is split over files. */
export type MapScope = Scope<Route>

/** An application's map, as `app/routes.ts` exports it. */
export interface RouteMap {
  /** A record for each verb and path, in the order declared. */
  readonly routes: readonly RouteRecord[]
  /** The formats of the map as a whole, which the errors for unknown URLs follow. */
  readonly formats: readonly Format[]
}

/** Declares an application's routes. Options apply to all of them. */
export function defineRoutes(block: Block<Route>): RouteMap
export function defineRoutes(options: ScopeOptions<Route>, block: Block<Route>): RouteMap
export function defineRoutes(...args: unknown[]): RouteMap {
  const [options, block] = optionsAndBlock<ScopeOptions<Route>, Route>(args)
  checkOptions('scope', 'defineRoutes()', options)
  return { routes: drawRoutes(block, options), formats: listOf(options.formats ?? FORMATS) }
}
