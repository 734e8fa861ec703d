import type { Request, Response } from 'express'
import type { Host } from '../http/host.js'
import type { Links } from '../routing/links.js'
import type { RenderScope } from '../views/render-scope.js'
import type { Views } from '../views/views.js'
import type { Settings } from './config.js'

/** Renders with the app's Handlebars views, and writes straight to the response. */
export function appHost(settings: Settings, views: Views, links: Links): Host {
  const send = settings.etag ? sendWithEtag : sendDirectly
  return {
    timeLimit: settings.timeLimit,
    log: (request) => request.log,
    revealsErrors: () => !settings.production,
    hasView: (_request, name) => views.has(name),
    viewFile: (_request, name) => views.fileOf(name),
    renderView: (request, response, { name, data, layout }) =>
      views.render(name, data, { layout, scope: new RequestScope(request, response, links) }),
    sendHtml: (response, html) => send(response, 'text/html; charset=utf-8', html),
    sendJson: (response, data) =>
      send(response, 'application/json; charset=utf-8', JSON.stringify(data) ?? 'null'),
  }
}

function sendDirectly(response: Response, type: string, body: string): void {
  const status = response.statusCode
  if (status === 204 || status === 304) return void response.end()
  if (!response.hasHeader('content-type')) response.setHeader('Content-Type', type)
  response.setHeader('Content-Length', Buffer.byteLength(body))
  response.end(body)
}

function sendWithEtag(response: Response, type: string, body: string): void {
  if (!response.hasHeader('content-type')) response.setHeader('Content-Type', type)
  response.send(body)
}

class RequestScope implements RenderScope {
  readonly baseUrl: string
  #locals: Record<string, unknown> | undefined

  constructor(
    private readonly request: Request,
    private readonly response: Response,
    private readonly links: Links,
  ) {
    this.baseUrl = request.baseUrl
  }

  get url(): string {
    return this.baseUrl + this.request.url
  }

  get locals(): Record<string, unknown> {
    return (this.#locals ??= { ...this.request.app.locals, ...this.response.locals })
  }

  get flash(): Record<string, string> {
    return {}
  }

  pathTo(name: string, params?: object, record?: object): string {
    return this.baseUrl + this.links.pathTo(name, params, record)
  }
}
