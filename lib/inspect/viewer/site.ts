import type { Request, Response } from 'express'
import { isDevelopment } from '../../http/local-request.js'
import { negotiate } from '../../http/negotiation.js'
import { FORMATS } from '../../routing/route-record.js'
import type { SafeHtml } from '../../views/html.js'
import { matchUrl } from '../match-url.js'
import { routeRows } from '../route-rows.js'
import { subjectOf, type Subject } from '../subject.js'
import { refusalOf } from './access.js'
import { findAsset, type Content } from './assets.js'
import type { ViewerSettings } from './options.js'
import { dashboard } from './pages/dashboard.js'
import type { PageContext } from './pages/page-context.js'
import { requestDetail, requestPage } from './pages/request-detail.js'
import { requestList } from './pages/request-list.js'
import { matchResult } from './pages/try-url.js'
import { ignoreRequest, Recorder } from './recording/recorder.js'
import { studyQueries } from './recording/query-groups.js'
import type { Trace } from './recording/trace.js'
import type { Target } from './viewer.js'

/** Where the viewer is mounted, and what a request asks for below that. */
export interface Address {
  base: string
  path: string
}

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
  'X-Waypost-Viewer': '1',
}

const PAGES = ['/', '/routes.json', '/openapi.json', '/parts/requests', '/parts/match']
const REQUEST_PATH = /^(\/parts)?\/requests\/([\da-f]{12})$/

/** The viewer's pages for one app or router. It records requests between `start` and `close`. */
export class ViewerSite {
  readonly recorder: Recorder

  constructor(
    private readonly target: Target,
    private readonly settings: ViewerSettings,
  ) {
    this.recorder = new Recorder(target, settings.mask)
  }

  /** Resolves to false if the viewer has nothing at this address, and rejects if the request may not see it. */
  async answer(request: Request, response: Response, address: Address): Promise<boolean> {
    // The app may have pages of its own under the same prefix.
    if ((request.method !== 'GET' && request.method !== 'HEAD') || !isOwn(address.path)) return false
    ignoreRequest(request)
    const refusal = refusalOf(request)
    if (refusal) throw refusal
    const content = findAsset(address.path) ?? (await this.#content(request, address))
    response.removeHeader('Access-Control-Allow-Origin')
    response.set(HEADERS).vary('Accept').type(content.type).send(content.body)
    return true
  }

  contextOf(request: Request, base: string, root: string): PageContext {
    const { editor, baseUrl = this.recorder.baseUrl } = this.settings
    // Elsewhere the files are not on the reader's machine.
    return { base, appBase: baseUrl, root, editor: isDevelopment(request) ? editor : undefined }
  }

  start(): this {
    this.recorder.start()
    return this
  }

  close(): void {
    this.recorder.close()
  }

  async #content(request: Request, { base, path }: Address): Promise<Content> {
    // Asked for every second, so it looks at no file.
    if (path === '/parts/requests') return markup(requestList(await this.#recent(), base))

    const subject = await subjectOf(this.target, request.app)
    const context = this.contextOf(request, base, subject.root)
    const query = new URLSearchParams(/\?.*/s.exec(request.url)?.[0])
    const wantsJson = path === '/' && negotiate(request, FORMATS) === 'json'
    if (wantsJson || path === '/routes.json') return json(routeRows(subject))
    if (path === '/openapi.json') {
      const { openApiDocument } = await import('../openapi/document.js')
      return json(openApiDocument(subject, { serverUrl: context.appBase || undefined }))
    }
    if (path === '/parts/match') return markup(tryUrl(subject, context, query))
    if (path === '/') {
      // It loads a parser, which the app's start need not wait for.
      const { check } = await import('../check/check.js')
      const [findings, traces] = await Promise.all([check(subject), this.#recent()])
      const match = tryUrl(subject, context, query)
      return markup(dashboard(context, { rows: routeRows(subject), findings, traces, query, match }))
    }

    const [, isPart, id] = REQUEST_PATH.exec(path)!
    const trace = this.recorder.find(id!)
    if (trace) await studyQueries(trace.queries)
    return markup((isPart ? requestDetail : requestPage)(context, trace))
  }

  async #recent(): Promise<Trace[]> {
    const traces = this.recorder.recent()
    // In turn, so that a first look does not take every connection of the app's pool.
    for (const { queries, state } of traces) if (state !== 'open') await studyQueries(queries)
    return traces
  }
}

function isOwn(path: string): boolean {
  return PAGES.includes(path) || REQUEST_PATH.test(path) || findAsset(path) !== undefined
}

function tryUrl(subject: Subject, context: PageContext, query: URLSearchParams): SafeHtml | undefined {
  const url = query.get('url')
  if (!url) return undefined
  return matchResult(context, matchUrl(subject, query.get('method') ?? 'GET', url), routeRows(subject))
}

function markup(page: SafeHtml | undefined): Content {
  return { type: 'text/html', body: String(page ?? '') }
}

function json(data: unknown): Content {
  return { type: 'application/json', body: JSON.stringify(data, null, 2) }
}
