import { channel } from 'node:diagnostics_channel'
import type { Request, Response } from 'express'
import type { RouteRecord } from '../routing/route-record.js'

/** Published when a request enters an app or a `map()` router. A store bound to the channel lasts for the request. */
export interface RequestMessage {
  request: Request
  response: Response
  /** The `routes` of that app or router. */
  routes: readonly RouteRecord[]
}

/** Published when a request has matched, before anything runs for it. */
export interface RouteMessage {
  request: Request
  record: RouteRecord
}

/** Published when a middleware, step or hook has finished. Times are those of `performance.now()`. */
export interface HookMessage {
  request: Request
  kind: 'middleware' | 'step' | 'hook'
  name: string
  start: number
  duration: number
  /** It sent the response. */
  answered: boolean
  /** It threw, and this is what. */
  failure?: { reason: unknown }
}

export const requestChannel = channel('waypost:request')
export const routeChannel = channel('waypost:route')
export const hookChannel = channel('waypost:hook')
