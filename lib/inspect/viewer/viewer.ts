import type { EventEmitter } from 'node:events'
import type { RequestHandler } from 'express'
import { pathOf } from '../../http/request-path.js'
import { LOADED } from '../../route/loaded-map.js'
import type { RouteRecord } from '../../routing/route-record.js'
import { WaypostError } from '../../support/errors.js'
import { viewerOptions, type ViewerOptions, type ViewerSettings } from './options.js'
import type { ViewerSite } from './site.js'

/** The event of an app that has closed. */
export const CLOSED = Symbol.for('waypost.closed')
const ATTACH = Symbol.for('waypost.viewer.attach')

/** An app from `createApp`, or a router from `map()`. */
export interface Target {
  readonly routes: readonly RouteRecord[]
}

/** Express middleware that serves the route viewer. */
export interface Viewer extends RequestHandler {
  /** Stops recording requests, and forgets them. An app's own `close()` does this too. */
  close(): Promise<void>
}

/**
 * The route viewer, to mount under any prefix. It has no guard of its own outside development: put yours before it.
 * Inside an app's map it needs no target: `this.mount('/routes', viewer(), { before: 'requireAdmin' })`.
 */
export function viewer(target?: Target, options: ViewerOptions = {}): Viewer {
  const settings = checked(options)
  let opening: Promise<ViewerSite> | undefined

  function attach(found: unknown): Promise<ViewerSite> {
    if (opening) return opening
    if (!isTarget(found)) {
      const detail = 'Give viewer() the router from map(), or the app from createApp().'
      throw new WaypostError('VIEWER_BAD_ARGUMENT', detail)
    }
    // A map outlives its app, and may serve the next one.
    ;(found as Partial<EventEmitter>).once?.(CLOSED, () => void close().catch(() => {}))
    // Loaded only now, so that an app which mounts no viewer pays for none.
    return (opening = import('./site.js').then(({ ViewerSite }) => new ViewerSite(found, settings).start()))
  }

  async function close(): Promise<void> {
    const site = opening
    if (!target) opening = undefined
    ;(await site)?.close()
  }

  const serve: RequestHandler = function viewer(request, response, next) {
    attach(request.app)
      .then((site) => site.answer(request, response, { base: request.baseUrl, path: pathOf(request) }))
      .then((answered) => answered || next(), next)
  }
  if (target !== undefined) void attach(target)
  return Object.assign(serve, { close, [ATTACH]: attach })
}

/** Gives an app to each `viewer()` in its map, so that it records from the first request. */
export async function startViewers(app: Target): Promise<void> {
  for (const record of app.routes) {
    if (record.kind === 'mount') await (record.handler as { [ATTACH]?(app: Target): unknown })[ATTACH]?.(app)
  }
}

function isTarget(value: unknown): value is Target {
  return typeof value === 'function' && LOADED in value
}

function checked(options: ViewerOptions): ViewerSettings {
  const { data, error } = viewerOptions.safeParse(options)
  if (data) return data
  const { path, message } = error.issues[0]!
  throw new WaypostError(
    'VIEWER_BAD_ARGUMENT',
    `viewer() has a wrong '${path.join('.') || 'option'}': ${message}.`,
  )
}
