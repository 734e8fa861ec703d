import type { StepFor } from '../routing/route-record.js'
import type { Route } from './route.js'

/** Runs before a Route's hooks: a function that gets the route, or the name of a Route method or of a file in `app/steps/`. */
export type Step = StepFor<Route>

/** What steps and hooks share during one request. Declare your own keys by augmenting this interface. */
export interface RouteState {
  /** Merged under the response data, in both formats. */
  out: Record<string, unknown>
  [key: string]: unknown
}

/** What a Route's `model` hook resolves to: the type of the argument of `afterModel` and `responseData`. */
export type ModelOf<R extends { model(): unknown }> = Awaited<ReturnType<R['model']>>

export type RouteClass = (new () => Route) & { before?: readonly Step[] | Step; parseBody?: boolean }
