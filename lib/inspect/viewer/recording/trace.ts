import type { Place } from '../../../support/errors.js'
import type { HookMessage } from '../../../route/tracing.js'
import type { Mask } from './mask.js'

/** Milliseconds, from the start of the request. */
export interface Interval {
  start: number
  duration: number
}

export interface Span extends Interval {
  kind: HookMessage['kind'] | 'render' | 'routing'
  name: string
  /** Set on the one that ended the request. */
  ending?: 'answered' | 'threw'
}

/** How the store runs a query. */
export interface Plan {
  sql?: string
  parameters?: unknown
  index?: string
  steps: string[]
  leftover: string[]
  /** The documents that it may read for want of an index. */
  scanned: number
}

/** The calls of one hook or step that differ only in their values. */
export interface QueryGroup {
  collection: string
  operation: string
  /** That of the first call. */
  filter: unknown
  count: number
  rows: number
  duration: number
  /** The first calls. */
  calls: Interval[]
  error?: string
  /** Present until the plan has been asked for. */
  study?(): Promise<void>
  plan?: Plan
}

/** What is kept of a request. Every value in it has been masked, and cut to a bounded size. */
export interface Trace {
  id: string
  at: Date
  state: 'open' | 'done' | 'aborted'
  method: string
  url: string
  status: number
  duration: number
  route?: { id: string; name: string | undefined; place: Place | undefined }
  params: unknown
  body: unknown
  requestHeaders: Record<string, unknown>
  responseHeaders: Record<string, unknown>
  spans: Span[]
  queries: QueryGroup[]
  /** How many spans and queries went past the bound. */
  omitted: number
  failure?: { message: string; place: Place | undefined }
}

/** A trace of a request that is still open, with the mask that knows its secrets. */
export interface OpenTrace extends Trace {
  mask: Mask
}
