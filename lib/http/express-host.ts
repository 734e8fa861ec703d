import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Request } from 'express'
import { renderChannel, type RenderEvent } from '../views/views.js'
import type { Host, Log } from './host.js'
import { DEFAULT_LIMITS } from './limits.js'
import { middlewareSessions } from './session/middleware-sessions.js'

export const DEFAULT_TIME_LIMIT = 30_000

type ViewClass = new (name: string, options: object) => { path?: string }

const consoleLog: Log = {
  warn: (_fields, message) => console.warn(`waypost: ${message}`),
  error: (fields, message) => console.error(`waypost: ${message}:`, (fields as { err?: unknown }).err),
}

/** Renders and sends through whichever Express app a request came by, with that app's engine and settings. */
export function expressHost(timeLimit: number): Host {
  const knownViews = new WeakMap<object, Map<string, boolean>>()
  return {
    guest: true,
    timeLimit,
    bodies: { limits: DEFAULT_LIMITS, uploadDirectory: tmpdir() },
    sessions: middlewareSessions,
    log: (request) => (request as { log?: Log }).log ?? consoleLog,
    revealsErrors: ({ app }) => ['development', 'test'].includes(app.get('env')),
    hasView({ app }, name) {
      if (!app.enabled('view cache')) return Boolean(findHostView(app, name))
      const known = knownViews.get(app) ?? knownViews.set(app, new Map()).get(app)!
      return known.get(name) ?? known.set(name, Boolean(findHostView(app, name))).get(name)!
    },
    viewFile: ({ app }, name) => hostViewFile(app, name),
    renderView: (_request, response, { name, data, layout }) =>
      new Promise((resolve, reject) => {
        const options = { ...enumerablesOf(data), ...(layout !== undefined && { layout }) }
        const start = performance.now()
        response.render(name, options, (error, html) => {
          if (renderChannel.hasSubscribers)
            renderChannel.publish({
              view: name,
              start,
              duration: performance.now() - start,
            } satisfies RenderEvent)
          return error ? reject(error) : resolve(html)
        })
      }),
    sendHtml: (response, html) => void response.send(html),
    sendJson: (response, data) => void response.json(data),
  }
}

/** Inherited ones too, as Express 4 takes them: that is where an ORM's document has its fields. */
function enumerablesOf(data: unknown): object {
  const entries: [string, unknown][] = []
  for (const key in data as object) entries.push([key, (data as Record<string, unknown>)[key]])
  return Object.fromEntries(entries)
}

/** The file that an Express app would render for a name, if it has one. */
export function findHostView(app: Request['app'], name: string): string | undefined {
  const defaultEngine: unknown = app.get('view engine')
  if (!defaultEngine && !name.includes('.')) return undefined
  const { engines } = app as unknown as { engines: object }
  return new (app.get('view') as ViewClass)(name, { defaultEngine, root: app.get('views'), engines }).path
}

/** Where a view of an Express app would go. */
export function hostViewFile(app: Request['app'], name: string): string {
  const extension = String(app.get('view engine') ?? 'hbs').replace(/^\./, '')
  return join([app.get('views')].flat()[0], `${name}.${extension}`)
}
