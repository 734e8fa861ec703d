import type { RouteRecord } from '../routing/route-record.js'

/** What a view knows of the request that it is rendered for. Helpers get it as `options.scope`. */
export interface RenderScope {
  /** Where the app is mounted: `''`, or a prefix such as `/admin`. */
  readonly baseUrl: string
  /** The request's path and query, prefix included. */
  readonly url: string
  /** `app.locals` with `response.locals` over it. */
  readonly locals: Record<string, unknown>
  /** The messages left by the previous request. */
  readonly flash: Record<string, string>
  /** The route that is answering, if one matched. */
  readonly route?: RouteRecord
  /** The path's parameters. */
  readonly params?: Record<string, string>
  /** The path of a named route, prefix included. `record` fills the path parameters that `params` lacks. */
  pathTo(name: string, params?: object, record?: object): string
}
