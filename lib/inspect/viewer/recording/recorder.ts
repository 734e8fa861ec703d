import { AsyncLocalStorage } from 'node:async_hooks'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import type { Request } from 'express'
import { isOver, onceOver } from '../../../http/once-over.js'
import type { QueryTrace } from '../../../model/tracer.js'
import { LOADED } from '../../../route/loaded-map.js'
import {
  requestChannel,
  routeChannel,
  type HookMessage,
  type RequestMessage,
  type RouteMessage,
} from '../../../route/tracing.js'
import { Matcher } from '../../../routing/matcher.js'
import type { RenderEvent } from '../../../views/views.js'
import type { Target } from '../viewer.js'
import { Recording, type Secrecy } from './recording.js'
import { hiddenAttributes } from './secret-names.js'
import type { OpenTrace, Trace } from './trace.js'

export const MOST_REQUESTS = 100
/** Milliseconds after which a request is listed though it has not ended. */
const LINGERING = 500

interface App {
  [LOADED](): { models: unknown[]; settings: { viewer: { mask: string[] } | false } }
}

const ignored = new WeakSet<Request>()

/** Keeps one of a viewer's own requests out of every list. */
export function ignoreRequest(request: Request): void {
  ignored.add(request)
}

/** Listens to the diagnostics channels, and keeps the latest requests of one app or router. */
export class Recorder {
  /** Where the last request found the map mounted. */
  baseUrl = ''
  // It holds ids: a pooled connection keeps the context that opened it for ever, and would keep the request too.
  readonly #context = new AsyncLocalStorage<string | undefined>()
  readonly #ids = new WeakMap<Request, string>()
  readonly #open = new Map<string | undefined, Recording>()
  readonly #ended: Trace[] = []
  #secrecy: Secrecy | undefined

  readonly #listeners = Object.entries({
    'waypost:route': ({ request, record }: RouteMessage) => this.#recordingOf(request)?.match(record),
    'waypost:hook': (hook: HookMessage) => this.#recordingOf(hook.request)?.hook(hook),
    'waypost:query': (query: QueryTrace) => this.#open.get(this.#context.getStore())?.query(query),
    'waypost:render': (render: RenderEvent) => this.#open.get(this.#context.getStore())?.render(render),
  }) as [string, (message: unknown) => void][]

  constructor(
    private readonly target: Target,
    private readonly maskedNames: readonly string[],
  ) {}

  start(): void {
    requestChannel.bindStore(this.#context, (message) => this.#begin(message as RequestMessage))
    // Again, since middleware that works with callbacks can lose the context on the way.
    routeChannel.bindStore(this.#context, (message) => this.#ids.get((message as RouteMessage).request))
    for (const [name, listener] of this.#listeners) subscribe(name, listener)
  }

  /** Newest first. */
  recent(): Trace[] {
    const lingering = [...this.#open.values()].filter((one) => one.age > LINGERING && isListed(one))
    const open = lingering.slice(-MOST_REQUESTS / 4).flatMap((recording) => this.#trace(recording) ?? [])
    return [...this.#ended, ...open].slice(-MOST_REQUESTS).reverse()
  }

  find(id: string): Trace | undefined {
    return this.#ended.find((trace) => trace.id === id) ?? this.#trace(this.#open.get(id))
  }

  traceOf(request: Request): OpenTrace | undefined {
    return this.#trace(this.#recordingOf(request))
  }

  close(): void {
    for (const [name, listener] of this.#listeners) unsubscribe(name, listener)
    for (const channel of [requestChannel, routeChannel]) channel.unbindStore(this.#context)
    this.#context.disable()
    this.#open.clear()
    this.#ended.length = 0
  }

  #recordingOf(request: Request): Recording | undefined {
    return this.#open.get(this.#ids.get(request))
  }

  #begin({ request, response, routes }: RequestMessage): string | undefined {
    if (routes !== this.target.routes || this.#ids.has(request) || isOver(response))
      return this.#ids.get(request)
    const recording = new Recording(request, response)
    this.baseUrl = request.baseUrl
    this.#ids.set(request, recording.id)
    this.#open.set(recording.id, recording)
    onceOver(response, () => {
      recording.end()
      // The hook that answered may report from a later listener of this same event.
      setImmediate(() => this.#keep(recording))
    })
    return recording.id
  }

  #keep(recording: Recording): void {
    const kept = this.#open.delete(recording.id) && isListed(recording) && this.#trace(recording)
    if (!kept) return
    const { mask, ...trace } = kept
    if (this.#ended.push(trace) > MOST_REQUESTS) this.#ended.shift()
  }

  #trace(recording: Recording | undefined): OpenTrace | undefined {
    try {
      return recording?.trace((this.#secrecy ??= secrecyOf(this.target, this.maskedNames)))
    } catch (error) {
      // A getter in a body may throw, and watching an app must never end its process.
      process.emitWarning(
        `The route viewer left out a request that it could not read (${(error as Error).name})`,
      )
      return undefined
    }
  }
}

function secrecyOf(target: Target, maskedNames: readonly string[]): Secrecy {
  const app = 'config' in target ? (target as unknown as App)[LOADED]() : undefined
  // What the app's settings call secret is no less so in a viewer that it mounts.
  const { mask = [] } = app?.settings.viewer || {}
  return {
    names: [...maskedNames, ...mask, ...hiddenAttributes(app?.models ?? [], target.routes)],
    // A router from map() ignores case, as Express does.
    matcher: new Matcher(target.routes, { ignoreCase: !app }),
  }
}

function isListed(recording: Recording): boolean {
  return recording.isOfInterest && !ignored.has(recording.request)
}
