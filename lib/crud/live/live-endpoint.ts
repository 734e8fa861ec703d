import type { Request, Response } from 'express'
import { clientNetwork } from '../../http/client-network.js'
import type { Host } from '../../http/host.js'
import { innerGet } from '../../http/inner-request.js'
import { problemOf } from '../../http/problem.js'
import { pathOf, searchParamsOf } from '../../http/request-path.js'
import { sendProblem } from '../../http/send-problem.js'
import type { Matcher } from '../../routing/matcher.js'
import { CLIENT_ACCEPT, LIVE_PATH, MOST_QUERIES_PER_STREAM } from '../../store/remote/protocol.js'
import { WaypostError } from '../../support/errors.js'
import type { MappedResource } from '../mapped-resource.js'
import { standardAction, type ResourceTable } from '../resource-table.js'
import { quoted } from '../url/bad-query.js'
import type { Check } from './check.js'
import { EventStream } from './event-stream.js'
import { Feeds } from './feeds.js'
import type { LiveSettings } from './settings.js'
import { Subscription } from './subscription.js'
import { Watch, type Watches } from './watch.js'

/** What a request line could hold: visible ASCII, and no fragment. */
const TARGET = /^\/[!"$-~]*$/

interface Parts {
  host: Host
  matcher: Matcher
  resources: ResourceTable
  settings: LiveSettings
}

/** `GET /_waypost/live?query=/posts&query=…`. The request names all its queries, so any process can serve it. */
export class LiveEndpoint {
  readonly #watches: Watches
  readonly #byClient = new Map<string, number>()
  #count = 0

  constructor(private readonly parts: Parts) {
    this.#watches = { settings: parts.settings, feeds: new Feeds(), shared: new Map() }
  }

  /** Whether the request was for this endpoint, and so is being answered. */
  answers(request: Request, response: Response): boolean {
    if (!request.url.startsWith(LIVE_PATH) || pathOf(request) !== LIVE_PATH || request.method !== 'GET')
      return false
    // A pipelined response has no socket until its turn, and gets no 'close' if the connection ends before that.
    if (response.socket) this.#answer(request, response)
    else response.once('socket', () => this.#answer(request, response))
    return true
  }

  #answer(request: Request, response: Response): void {
    try {
      // Its 'close' has passed, so nothing would ever clear up after it.
      if (!response.destroyed && !request.socket.destroyed) this.#open(request, response)
    } catch (reason) {
      sendProblem({ host: this.parts.host, request, response, format: 'json' }, problemOf(reason))
    }
  }

  #open(request: Request, response: Response): void {
    const queries = queriesIn(request)
    this.#reserve(request, response, queries.length)
    const open = new Set<Subscription>()
    const stream = new EventStream(response, this.parts.settings, () => open.forEach((one) => one.flush()))
    response.on('close', () => open.forEach((one) => one.stop()))

    const { timeLimit } = this.parts.host
    const { originalUrl } = request
    const prefix = originalUrl.includes(LIVE_PATH) ? originalUrl.split(LIVE_PATH, 1)[0]! : request.baseUrl
    for (const query of queries) {
      const ask = (purpose: Check): ReturnType<typeof innerGet> =>
        innerGet(request, { url: prefix + query, accept: CLIENT_ACCEPT, purpose, timeLimit })
      const subscription = new Subscription(stream, query, ask, () => {
        if (open.delete(subscription) && open.size === 0) stream.end()
      })
      open.add(subscription)
    }
    for (const subscription of [...open]) this.#start(subscription)
  }

  #start(subscription: Subscription): void {
    const { query } = subscription
    const mapped = this.#resourceAt(query)
    if (mapped) return new Watch(this.#watches, query, mapped).add(subscription)
    const detail = `${quoted(query)} is not the index of a live resource. Give the resource { live: true } in the map.`
    subscription.refuse({ status: 404, code: 'LIVE_NOT_ENABLED', detail })
  }

  #resourceAt(query: string): MappedResource | undefined {
    try {
      const record = this.parts.matcher.match('GET', query.split('?', 1)[0]!)?.record
      const isLive = record?.kind === 'route' && record.owner?.live && standardAction(record) === 'index'
      return isLive ? this.parts.resources.ofRoute(record) : undefined
    } catch {
      // A path that cannot be decoded is no resource's.
      return undefined
    }
  }

  #reserve(request: Request, response: Response, count: number): void {
    const { subscriptions, perClient } = this.parts.settings
    const client = clientNetwork(request)
    const isGreedy = (this.#byClient.get(client) ?? 0) + count > perClient
    if (isGreedy || this.#count + count > subscriptions) {
      response.setHeader('Retry-After', 5)
      const detail = isGreedy
        ? `This address has its ${perClient} live queries. Stop some, or raise live.perClient; behind a proxy, set trustProxy.`
        : `This process has its ${subscriptions} live queries. Add processes, or raise live.subscriptions.`
      throw new WaypostError('LIVE_TOO_MANY', detail, { status: isGreedy ? 429 : 503 })
    }
    const add = (change: number): void => {
      const own = (this.#byClient.get(client) ?? 0) + change
      this.#count += change
      if (own > 0) this.#byClient.set(client, own)
      else this.#byClient.delete(client)
    }
    add(count)
    response.once('close', () => add(-count))
  }
}

function queriesIn({ url }: Request): string[] {
  const queries = [...new Set(searchParamsOf(url).getAll('query'))]
  if (
    queries.length > 0 &&
    queries.length <= MOST_QUERIES_PER_STREAM &&
    queries.every((one) => TARGET.test(one))
  )
    return queries
  const detail = `A stream takes 1 to ${MOST_QUERIES_PER_STREAM} 'query' parameters, each the encoded path of an index: ?query=%2Fposts.`
  throw new WaypostError('LIVE_BAD_REQUEST', detail, { status: 400 })
}
