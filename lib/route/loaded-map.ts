import type { Endpoint } from './endpoints.js'

/** The method by which an app or a router gives what it has loaded, for the tools that read it. */
export const LOADED = Symbol.for('waypost.loaded')

/** What a `map()` router has loaded. */
export interface LoadedMap {
  endpoints: readonly Endpoint[]
  routesPath: string
}
