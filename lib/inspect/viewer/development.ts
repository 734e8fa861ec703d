import type { Request, Response } from 'express'
import type { Problem } from '../../http/problem.js'
import { pathOf } from '../../http/request-path.js'
import { WaypostError } from '../../support/errors.js'
import { applicationSubject, type LoadedApplication } from '../subject.js'
import { refusalOf } from './access.js'
import type { ViewerSettings } from './options.js'
import { errorPage } from './pages/error-page.js'
import { ViewerSite } from './site.js'
import type { Target } from './viewer.js'

const PATH = '/_routes'
const OWN_PATH = /^\/_routes(\.json$|\/.*|$)/
// The page brings its own style, whatever policy the app has.
const ERROR_POLICY = "default-src 'self'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'"
const UNMATCHED = ['REQUEST_NOT_FOUND', 'REQUEST_WRONG_METHOD']

/** What `createApp` adds in development: the viewer at `/_routes`, and the error pages. */
export class Development {
  readonly #site: ViewerSite
  readonly #isServed: boolean

  constructor(
    app: Target,
    private readonly application: LoadedApplication,
    settings: ViewerSettings,
  ) {
    this.#site = new ViewerSite(app, settings)
    this.#isServed = !app.routes.some(({ path }) => OWN_PATH.test(path))
  }

  /** Undefined for a request that is not for the viewer. Otherwise it resolves to whether there was such a page. */
  serve(request: Request, response: Response): Promise<boolean> | undefined {
    const below = this.#isServed ? OWN_PATH.exec(pathOf(request))?.[1] : undefined
    if (below === undefined) return undefined
    const path = below === '.json' ? '/routes.json' : below || '/'
    return this.#site.answer(request, response, { base: request.baseUrl + PATH, path })
  }

  /** For a fault, or a URL that no route has. What a Route refuses on purpose keeps the app's own error view. */
  debugPage(request: Request, problem: Problem): string | undefined {
    const { status, reason } = problem
    const isUnmatched = !request.route && reason instanceof WaypostError && UNMATCHED.includes(reason.code)
    if (!(isUnmatched || (status >= 500 && reason instanceof Error)) || refusalOf(request)) return undefined
    const trace = this.#site.recorder.traceOf(request)
    if (!trace) return undefined
    const subject = applicationSubject(this.application)
    const context = this.#site.contextOf(request, this.#site.recorder.baseUrl + PATH, subject.root)
    request.res!.setHeader('Content-Security-Policy', ERROR_POLICY)
    return String(
      errorPage(context, { subject, request, status, error: reason as Error, trace, isUnmatched }),
    )
  }

  start(): void {
    this.#site.start()
  }

  close(): void {
    this.#site.close()
  }
}
