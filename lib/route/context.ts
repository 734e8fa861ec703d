import type { RequestBody } from '../http/body/request-body.js'
import type { Exchange } from '../http/send-problem.js'
import type { Links } from '../routing/links.js'
import type { Matcher } from '../routing/matcher.js'
import type { Format, RouteRecord } from '../routing/route-record.js'
import type { Stage } from './stages.js'

/** What a Route knows beyond its public properties. Under a symbol, so that no subclass can collide with it. */
export const CONTEXT = Symbol.for('waypost.context')

/** The parts of a request that have been through a schema. */
export type ParsedInput = Partial<Record<'params' | 'query' | 'body', unknown>>

export interface RouteContext extends Exchange {
  links: Links
  matcher?: Matcher
  /** Where the map is mounted. */
  baseUrl: string
  format: Format
  stages: readonly Stage[]
  /** Hands the request on, as one that the map has no answer for. */
  pass?: () => void
  /** Set once the request has had to wait. From then on an answer may come from a callback, where a throw would end the process. */
  failLate?: (reason: unknown) => Promise<void>
  record?: RouteRecord
  /**
   * Answers the request as a GET of `url` (below `baseUrl`) would, with the status set so far and with `out` as
   * that Route's `state.out`. The hook must return the promise, or its own chain would go on.
   */
  forward?(url: string, out: Record<string, unknown>): Promise<void>
  body?: RequestBody
  /** Whether the Route has touched the session or the flash. */
  usesSession?: boolean
  query?: Record<string, unknown>
  input?: ParsedInput
  /** Applies what the class declares of its response. */
  beforeJson?(data: unknown): void
}
