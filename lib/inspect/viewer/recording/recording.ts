import { randomBytes } from 'node:crypto'
import type { Request, Response } from 'express'
import type { QueryTrace } from '../../../model/tracer.js'
import type { HookMessage } from '../../../route/tracing.js'
import type { Matcher } from '../../../routing/matcher.js'
import type { RouteRecord } from '../../../routing/route-record.js'
import type { RenderEvent } from '../../../views/views.js'
import { rowId } from '../../route-rows.js'
import { placesOf } from '../error-places.js'
import { maskExchange } from './mask-exchange.js'
import { Mask } from './mask.js'
import { QueryGroups } from './query-groups.js'
import type { Interval, OpenTrace, Span } from './trace.js'

const MOST_SPANS = 100

/** What it takes to find the secrets in any request to one app. */
export interface Secrecy {
  names: readonly string[]
  matcher: Matcher
}

/** What has happened to an open request so far. */
export class Recording {
  readonly id = randomBytes(6).toString('hex')
  readonly #at = new Date()
  readonly #start = performance.now()
  readonly #spans: Span[] = []
  readonly #queries = new QueryGroups()
  readonly #baseUrl: string
  #end: number | undefined
  #matched: { record: RouteRecord; method: string; params: object; body: unknown } | undefined
  #failure: HookMessage['failure']
  #hasEnding = false
  #stagesEnded = 0
  #omitted = 0

  constructor(
    readonly request: Request,
    private readonly response: Response,
  ) {
    this.#baseUrl = request.baseUrl
  }

  get age(): number {
    return (this.#end ?? performance.now()) - this.#start
  }

  /** Static files and the host's own pages would crowd out the rest. */
  get isOfInterest(): boolean {
    return this.#matched !== undefined || this.response.statusCode >= 400
  }

  match(record: RouteRecord): void {
    // A refused form is answered by a second route, which takes over the request's verb, params and body.
    if (this.#matched)
      return this.#add({ kind: 'routing', name: `on to ${record.name}`, start: this.age, duration: 0 })
    const { method, params, body } = this.request
    this.#matched = { record, method, params: { ...params }, body }
    this.#add({ kind: 'routing', name: 'before the route', start: 0, duration: this.age })
  }

  hook({ kind, name, answered, failure, ...times }: HookMessage): void {
    const ending = this.#hasEnding ? undefined : failure ? 'threw' : answered ? 'answered' : undefined
    this.#hasEnding ||= ending !== undefined
    this.#failure ??= failure
    this.#stagesEnded++
    this.#add({ kind, name, ending, ...this.#interval(times) })
  }

  render({ view, ...times }: RenderEvent): void {
    this.#add({ kind: 'render', name: view, ...this.#interval(times) })
  }

  query(query: QueryTrace): void {
    if (!this.#queries.add(query, this.#interval(query), this.#stagesEnded)) this.#omitted++
  }

  end(): void {
    this.#end = performance.now()
  }

  trace({ names, matcher }: Secrecy): OpenTrace {
    const { request, response } = this
    const { record, method = request.method, params = {}, body = request.body } = this.#matched ?? {}
    const mask = new Mask([...names, ...this.#queries.hiddenAttributes])
    this.#queries.teach(mask)
    const exchange = maskExchange(mask, matcher, {
      url: request.originalUrl,
      baseUrl: this.#baseUrl,
      params,
      body,
      requestHeaders: request.headers,
      responseHeaders: response.getHeaders(),
    })
    const reason = this.#failure?.reason
    return {
      id: this.id,
      at: this.#at,
      state: this.#end === undefined ? 'open' : response.writableEnded ? 'done' : 'aborted',
      method,
      status: response.statusCode,
      duration: this.age,
      route: record && { id: rowId(record), name: record.name, place: record.place },
      ...exchange,
      spans: [...this.#spans],
      queries: this.#queries.masked(mask),
      omitted: this.#omitted,
      failure: this.#failure && {
        message: mask.message(reason),
        place: placesOf(reason)[0],
      },
      mask,
    }
  }

  #interval({ start, duration }: Interval): Interval {
    return { start: start - this.#start, duration }
  }

  #add(span: Span): void {
    if (this.#spans.length < MOST_SPANS || span.ending) this.#spans.push(span)
    else this.#omitted++
  }
}
