import { decode, encode } from '../../query/codec.js'
import type { Doc, Value } from '../../query/values.js'
import { messageOf, WaypostError } from '../../support/errors.js'
import { isPlainObject } from '../../support/plain-object.js'
import type { StoreOptions } from '../store.js'
import { badResponse, detailOf, errorOf } from './errors.js'
import { CLIENT_ACCEPT, isPassing, type WireProblem } from './protocol.js'

const LONGEST_WAIT = 10_000

const IN_DOUBT = ' The write may have been made all the same: read before you repeat it.'

/** The wait before an attempt is repeated: it doubles each time, and is spread so that clients do not return together. */
export function backoff(failures: number): number {
  return Math.min(LONGEST_WAIT, 200 * 2 ** failures) * (0.5 + Math.random() / 2)
}

/** What `Retry-After` asks for, in milliseconds. It gives either seconds or a date. */
export function retryAfter(response: Response | undefined): number {
  const text = response?.headers.get('retry-after') ?? ''
  const wait = Number.isNaN(Number(text)) ? Date.parse(text) - Date.now() : Number(text) * 1000
  return wait > 0 ? wait : 0
}

/** The problem document of a refusal. One from a proxy has only its status. */
export function problemOf({ status, statusText }: Response, body: string): WireProblem {
  const document = parse(body)
  return { title: statusText, ...(isPlainObject(document) && document), status }
}

/** What says who is asking, at one moment. */
export interface Identity {
  headers: Record<string, string>
  credentials: StoreOptions['credentials']
}

/** Makes the requests of one remote database. */
export class Transport {
  /** With the mount prefix, and no closing slash. */
  readonly base: string
  readonly timeLimit: number

  constructor(
    url: URL,
    private readonly options: StoreOptions,
  ) {
    this.base = url.origin + url.pathname.replace(/\/+$/, '')
    this.timeLimit = options.timeLimit ?? 15_000
  }

  async identity(): Promise<Identity> {
    const { headers, credentials } = this.options
    const given = typeof headers === 'function' ? await askInTime(headers, this.timeLimit) : headers
    try {
      return { headers: Object.fromEntries(new Headers(given)), credentials }
    } catch {
      // Without the cause, which quotes the value.
      const detail =
        "The option 'headers' has a name or a value that HTTP does not allow, such as a line break."
      throw new WaypostError('CLIENT_UNREACHABLE', detail)
    }
  }

  /** Repeats the request after a passing failure, which is safe for a read alone. */
  async read(path: string): Promise<Value> {
    for (let failures = 0; ; failures++) {
      const { response, body, error } = await this.#send('GET', path)
      const wait = Math.max(backoff(failures), retryAfter(response))
      const mayPass = response ? isPassing(response.status) && response.status !== 500 : true
      if (!mayPass || failures >= (this.options.retries ?? 3) || wait > LONGEST_WAIT) {
        if (!response) throw error
        return dataOf(response, body!, path)
      }
      await new Promise((resolve) => setTimeout(resolve, wait))
    }
  }

  async write(method: string, path: string, collection: string, fields?: Doc): Promise<Value> {
    const { response, body, error } = await this.#send(method, path, fields && encode(fields))
    if (!response) throw error
    const problem = response.status > 500 ? problemOf(response, body!) : undefined
    // With no code it is a proxy's, which may have given up on a request that the app went on with.
    if (problem && !problem.code) throw errorOf({ ...problem, detail: detailOf(problem) + IN_DOUBT })
    return dataOf(response, body!, path, collection)
  }

  async #send(
    method: string,
    path: string,
    body?: string,
  ): Promise<{ response?: Response; body?: string; error?: Error }> {
    const { headers, credentials } = await this.identity()
    const signal = this.timeLimit > 0 ? AbortSignal.timeout(this.timeLimit) : undefined
    try {
      const response = await fetch(this.base + path, {
        method,
        headers: { ...headers, accept: CLIENT_ACCEPT, ...(body && { 'content-type': 'application/json' }) },
        body,
        credentials,
        signal,
        cache: 'no-store',
        // Followed, a redirect to the sign-in page would pass for a write that succeeded.
        redirect: 'manual',
      })
      return { response, body: await response.text() }
    } catch (cause) {
      const request = `${method} ${this.base}${path.split('?', 1)[0]}`
      return { error: noAnswer(request, cause, signal?.aborted === true, method === 'GET' ? '' : IN_DOUBT) }
    }
  }
}

/** The error for a `fetch` that rejected. */
export function noAnswer(request: string, cause: unknown, timedOut: boolean, advice: string): WaypostError {
  if (timedOut)
    return new WaypostError('CLIENT_TIMED_OUT', `${request} gave no answer in time.${advice}`, { cause })
  // Node says only "fetch failed", and has the reason one level down.
  const inner = (cause as { cause?: { message?: string; code?: string } } | undefined)?.cause
  const reason = inner?.message || inner?.code || messageOf(cause)
  return new WaypostError('CLIENT_UNREACHABLE', `${request} failed: ${reason}.${advice}`, { cause })
}

/** With a time limit, or a token that never comes would hold up every later write to the same record. */
function askInTime<T>(headers: () => T | Promise<T>, timeLimit: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(new WaypostError('CLIENT_TIMED_OUT', "The option 'headers' gave nothing in time."))
    const fail = (cause: unknown): void =>
      reject(
        new WaypostError('CLIENT_UNREACHABLE', `The option 'headers' failed: ${messageOf(cause)}`, { cause }),
      )
    const timer = timeLimit > 0 ? setTimeout(giveUp, timeLimit) : undefined
    void (async () => headers())()
      .then(resolve, fail)
      .finally(() => clearTimeout(timer))
  })
}

function dataOf(response: Response, body: string, path: string, collection?: string): Value {
  if (!response.ok) throw errorOf(problemOf(response, body), collection)
  const data = response.status === 204 ? null : parse(body)
  if (data === undefined) throw badResponse(path, 'JSON')
  return data
}

function parse(body: string): Value | undefined {
  try {
    return decode<Value>(body)
  } catch {
    return undefined
  }
}
