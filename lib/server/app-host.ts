import { tmpdir } from 'node:os'
import { resolve } from 'node:path'
import type { Request, Response } from 'express'
import type { Logger } from 'pino'
import type { Host } from '../http/host.js'
import { CookieSessions } from '../http/session/cookie-sessions.js'
import type { Database } from '../model/database.js'
import type { Links } from '../routing/links.js'
import type { RouteRecord } from '../routing/route-record.js'
import type { RenderScope } from '../views/render-scope.js'
import type { Views } from '../views/views.js'
import type { Settings } from './config.js'
import { secretKeys } from './secret-keys.js'

interface Parts {
  views: Views
  links: Links
  logger: Logger
  database(): Database
  debugPage?: Host['debugPage']
}

/** Renders with the app's Handlebars views, and writes straight to the response. */
export function appHost(settings: Settings, { views, links, logger, database, debugPage }: Parts): Host {
  const send = settings.etag ? sendWithEtag : sendDirectly
  const sessions = new CookieSessions(
    settings.session,
    () => secretKeys(settings, logger),
    (request, err) => request.log.error({ err }, 'The session could not be saved'),
  )
  return {
    guest: false,
    timeLimit: settings.timeLimit,
    bodies: {
      limits: settings.limits,
      uploadDirectory: resolve(settings.root, settings.uploadDirectory ?? tmpdir()),
    },
    sessions,
    database,
    log: (request) => request.log,
    revealsErrors: () => !settings.production,
    debugPage,
    hasView: (_request, name) => views.has(name),
    viewFile: (_request, name) => views.fileOf(name),
    renderView: (request, response, { name, data, layout }) =>
      views.render(name, data, { layout, scope: new RequestScope(request, response, links, sessions) }),
    sendHtml: (response, html) => send(response, 'text/html; charset=utf-8', html),
    sendJson: (response, data) =>
      send(response, 'application/json; charset=utf-8', JSON.stringify(data) ?? 'null'),
  }
}

function sendDirectly(response: Response, type: string, body: string): void {
  const status = response.statusCode
  if (status === 204 || status === 304) return void response.end()
  // Names in lower case, which Node would otherwise make and intern for every response.
  if (!response.hasHeader('content-type')) response.setHeader('content-type', type)
  const length = Buffer.byteLength(body)
  response.setHeader('content-length', `${length}`)
  // ASCII is the same in both, and latin1 is a plain copy.
  response.end(body, length === body.length ? 'latin1' : 'utf8')
}

function sendWithEtag(response: Response, type: string, body: string): void {
  if (!response.hasHeader('content-type')) response.setHeader('Content-Type', type)
  response.send(body)
}

class RequestScope implements RenderScope {
  readonly baseUrl: string
  #locals: Record<string, unknown> | undefined
  #flash: Record<string, string> | undefined

  constructor(
    private readonly request: Request,
    private readonly response: Response,
    private readonly links: Links,
    private readonly sessions: CookieSessions,
  ) {
    this.baseUrl = request.baseUrl
  }

  get url(): string {
    return this.baseUrl + this.request.url
  }

  get route(): RouteRecord | undefined {
    return this.request.route as RouteRecord | undefined
  }

  get params(): Record<string, string> | undefined {
    return this.request.params as Record<string, string> | undefined
  }

  get locals(): Record<string, unknown> {
    return (this.#locals ??= { ...this.request.app.locals, ...this.response.locals })
  }

  get flash(): Record<string, string> {
    return (this.#flash ??= this.sessions.takeFlash(this.request, this.response))
  }

  pathTo(name: string, params?: object, record?: object): string {
    return this.baseUrl + this.links.pathTo(name, params, record)
  }
}
