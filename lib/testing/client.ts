import { WaypostError } from '../support/errors.js'
import { CookieJar } from './cookie-jar.js'
import { multipart, pairsOf, urlEncoded, type Fields } from './fields.js'
import { fillForm } from './page-form.js'
import { readResponse, type TestResponse } from './response.js'

export interface RequestOptions {
  query?: Fields
  /** A JSON body. It also asks for JSON in return. */
  json?: unknown
  /** A form body: multipart if it holds a `File`. */
  form?: Fields
  /** Any other body. */
  body?: string | Uint8Array
  headers?: Record<string, string>
  /** Whether to follow redirects within the app. Default: true. */
  follow?: boolean
}

export interface SubmitOptions extends Pick<RequestOptions, 'headers' | 'follow'> {
  /** The text of the button to press. */
  button?: string
}

interface Outgoing extends Pick<RequestOptions, 'follow'> {
  method: string
  url: URL
  headers: Headers
  body?: string | Uint8Array | URLSearchParams | FormData
}

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 20

/** One visitor to an app: it keeps cookies, follows redirects and fills in forms. It never leaves the app. */
export class TestClient {
  /** Sent with every request: an `authorization`, say. */
  readonly headers: Record<string, string> = {}
  readonly #jar = new CookieJar()

  constructor(readonly url: string) {}

  /** The cookies that it holds, by name. */
  get cookies(): Record<string, string> {
    return this.#jar.values()
  }

  get<Body>(path: string, options?: RequestOptions): Promise<TestResponse<Body>> {
    return this.request('GET', path, options)
  }

  post<Body>(path: string, options?: RequestOptions): Promise<TestResponse<Body>> {
    return this.request('POST', path, options)
  }

  put<Body>(path: string, options?: RequestOptions): Promise<TestResponse<Body>> {
    return this.request('PUT', path, options)
  }

  patch<Body>(path: string, options?: RequestOptions): Promise<TestResponse<Body>> {
    return this.request('PATCH', path, options)
  }

  delete<Body>(path: string, options?: RequestOptions): Promise<TestResponse<Body>> {
    return this.request('DELETE', path, options)
  }

  head(path: string, options?: RequestOptions): Promise<TestResponse> {
    return this.request('HEAD', path, options)
  }

  async request<Body>(
    method: string,
    path: string,
    options: RequestOptions = {},
  ): Promise<TestResponse<Body>> {
    const { query = {}, json, form, follow } = options
    const url = this.#resolve(path)
    for (const [name, value] of urlEncoded(pairsOf(query))) url.searchParams.append(name, value)
    const type = 'application/json'
    const headers = this.#headers(
      json === undefined ? {} : { accept: type, 'content-type': type },
      options.headers,
    )
    const pairs = form && pairsOf(form)
    const encode = pairs?.some(([, value]) => value instanceof Blob) ? multipart : urlEncoded
    const body = pairs ? encode(pairs) : (options.body ?? JSON.stringify(json))
    return this.#send({ method: method.toUpperCase(), url, headers, body, follow })
  }

  /** Sends a form of a page as a browser would: with its hidden fields, and what it shows for those not given. */
  async submit(
    page: string | TestResponse,
    fields: Fields = {},
    options: SubmitOptions = {},
  ): Promise<TestResponse> {
    const shown = typeof page === 'string' ? await this.get(page, { headers: options.headers }) : page
    const { method, action, isMultipart, pairs } = fillForm(shown, fields, options.button)
    const from = this.#resolve(shown.path)
    const url = this.#resolve(action, from)
    if (method === 'GET') url.search = String(urlEncoded(pairs))
    const body = method === 'GET' ? undefined : (isMultipart ? multipart : urlEncoded)(pairs)
    const browser = {
      accept: 'text/html',
      origin: url.origin,
      referer: from.href,
      'sec-fetch-site': 'same-origin',
    }
    return this.#send({
      method,
      url,
      headers: this.#headers(browser, options.headers),
      body,
      follow: options.follow,
    })
  }

  async #send<Body>(outgoing: Outgoing, redirects: string[] = []): Promise<TestResponse<Body>> {
    const { method, url, body, follow = true } = outgoing
    const headers = new Headers(outgoing.headers)
    const cookies = [headers.get('cookie'), this.#jar.headerFor(url.pathname)].filter(Boolean)
    if (cookies.length > 0) headers.set('cookie', cookies.join('; '))
    const received = await fetch(url, { method, headers, body: body as BodyInit, redirect: 'manual' })
    this.#jar.store(received.headers.getSetCookie(), url.pathname)
    const response = await readResponse<Body>(received, url.pathname + url.search, redirects)

    if (!follow || !REDIRECTS.includes(response.status) || !response.location) return response
    const next = new URL(response.location, url)
    if (next.origin !== url.origin) return response
    if (redirects.length === MOST_REDIRECTS) {
      const detail = `The redirects do not end: ${redirects.slice(0, 4).join(' -> ')} and so on.`
      throw new WaypostError('TEST_REDIRECT_LOOP', detail)
    }
    return this.#send(redirected(outgoing, response.status, next), [
      ...redirects,
      next.pathname + next.search,
    ])
  }

  #headers(defaults: Record<string, string>, given: Record<string, string> = {}): Headers {
    // A connection kept alive would hold up the app's closing.
    const headers = new Headers({ connection: 'close', ...defaults })
    for (const [name, value] of Object.entries({ ...this.headers, ...given })) headers.set(name, value)
    return headers
  }

  #resolve(path: string, base: URL | string = this.url): URL {
    const url = new URL(path, base)
    if (url.origin === new URL(this.url).origin) return url
    throw new WaypostError(
      'TEST_OUTSIDE_APP',
      `'${path}' is not in the app under test. Give a path, as in '/posts'.`,
    )
  }
}

/** The request that a browser makes next. After a 301 or 302 it keeps any verb but POST. */
function redirected(outgoing: Outgoing, status: number, url: URL): Outgoing {
  const { method } = outgoing
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST'
  if (!becomesGet) return { ...outgoing, url }
  const headers = new Headers(outgoing.headers)
  headers.delete('content-type')
  return { method: 'GET', url, headers }
}
