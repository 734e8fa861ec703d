import type { WaypostError } from '../../../support/errors.js'
import { isPassing } from '../protocol.js'
import { backoff, type Identity, type Transport } from '../transport.js'
import { inStreams, readStream, type News, type StreamEnd } from './read-stream.js'
import { compareTerms, HAS_TABS, Tabs, type TabMessage, type Term } from './tabs.js'

/** How long the other tabs get to name their queries. A later answer costs a second connection. */
const ROLL_CALL = HAS_TABS ? 30 : 0

/** For how long a tab waits on a leader that has not yet said how often it will speak. */
const FIRST_PATIENCE = 30_000

/**
 * The connection behind all live queries of a database, in all its tabs. A tab that needs a new stream, because
 * its queries have changed or the last has ended, takes the lead: it opens one for everybody and passes on the news.
 */
export class LiveLink {
  readonly #id = Math.random().toString(36).slice(2)
  #queries: string[] = []
  #tabs: Tabs | undefined
  #term: Term = [0, '']
  /** The queries of the other tabs, while this one leads. */
  readonly #wanted = new Map<string, string[]>()
  #streams: { queries: string[]; controller: AbortController } | undefined
  /** Whatever is to happen next: a claim, the end of a roll call, or giving up on the leader. */
  #timer: ReturnType<typeof setTimeout> | undefined
  /** Counts changes of plan, so that what was begun under an earlier one stops. */
  #plan = 0
  #failures = 0
  /** A claim is on its way, and news from before it is out of date. */
  #claiming = false
  #identity: Identity | undefined
  /** When the stream's next heartbeat will be late. By the clock, since timers stand still while a device sleeps. */
  #lateAt = 0

  constructor(
    private readonly transport: Transport,
    private readonly tell: (news: News) => void,
  ) {}

  /** With `fresh`, every query is sent its result again, as the credentials of this moment allow. */
  want(queries: string[], { fresh }: { fresh: boolean }): void {
    this.#queries = queries
    if (queries.length === 0) this.#part()
    else if (fresh || this.#leads) this.#leadIn(0)
    else this.#answerRollCall()
  }

  get #leads(): boolean {
    return this.#term[1] === this.#id
  }

  #next(wait: number, work: () => unknown): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(work, wait)
  }

  #stop(): void {
    this.#plan++
    clearTimeout(this.#timer)
    this.#streams?.controller.abort()
    this.#streams = undefined
  }

  #leadIn(wait: number): void {
    this.#stop()
    this.#claiming = true
    this.#next(wait, () => void this.#lead())
  }

  #leave(): void {
    this.#stop()
    const term = this.#term
    this.#tabs?.post(
      this.#leads ? { type: 'resign', term } : { type: 'want', term, tab: this.#id, queries: [] },
    )
    this.#term = [term[0], '']
  }

  #part(): void {
    this.#leave()
    this.#tabs?.close()
    this.#tabs = undefined
  }

  async #lead(): Promise<void> {
    const plan = this.#plan
    const identity = await this.transport.identity().catch((error: WaypostError) => error)
    if (plan !== this.#plan) return
    if (identity instanceof Error) {
      // The other tabs may have their headers yet, and need a leader who does.
      this.#part()
      return this.#ended(this.#queries, { problem: { code: identity.code, detail: identity.detail } })
    }
    this.#join(this.#channelOf(identity))
    this.#claiming = false
    this.#term = [Math.max(Date.now(), this.#term[0] + 1), this.#id]
    this.#wanted.clear()
    this.#tabs!.post({ type: 'lead', term: this.#term })
    this.#identity = identity
    this.#next(ROLL_CALL, () => this.#connect())
  }

  #channelOf(identity: Identity): string {
    return `waypost ${JSON.stringify([this.transport.base, identity])}`
  }

  #join(name: string): void {
    if (this.#tabs?.name === name) return
    this.#part()
    this.#tabs = new Tabs(name, {
      message: (message) => this.#hear(message),
      sleep: () => this.#leave(),
      wake: () => {
        // The leader may have been suspended without a word, as happens on phones, or its connection dropped so.
        const isSound = this.#leads && this.#failures === 0 && Date.now() < this.#lateAt
        if (!isSound) this.#leadIn(0)
      },
      online: () => this.#leadIn(0),
    })
  }

  #connect(): void {
    const [plan, term, queries] = [this.#plan, this.#term, this.#allQueries()]
    const controller = new AbortController()
    const { signal } = controller
    this.#streams = { queries, controller }
    const listener = {
      news: (news: News): void => {
        if (plan !== this.#plan) return
        if ('page' in news) this.#failures = 0
        this.#spread(news)
      },
      alive: (patience: number): void => {
        if (signal.aborted) return
        this.#lateAt = Date.now() + patience / 2
        this.#tabs?.post({ type: 'alive', term, patience })
      },
    }
    for (const group of inStreams(queries)) {
      void readStream(this.transport, this.#identity!, group, controller, listener).then(
        (end) => plan === this.#plan && this.#ended(group, end),
      )
    }
  }

  #ended(queries: string[], { problem, wait = 0 }: StreamEnd): void {
    const pause = Math.max(backoff(this.#failures++), Math.min(wait, 60_000))
    this.#tabs?.post({ type: 'alive', term: this.#term, patience: pause + FIRST_PATIENCE })
    this.#leadIn(pause)
    if (!problem) return
    // A proxy that has lost its way to the app, in a deploy, may answer 404 for a while.
    const isProxys = problem.status === 404 && problem.code === undefined
    const final = problem.status !== undefined && !isPassing(problem.status) && !isProxys
    for (const query of queries) this.#spread({ query, problem, final })
  }

  #spread(news: News): void {
    this.#tabs?.post({ type: 'news', term: this.#term, news })
    this.tell(news)
  }

  #hear(message: TabMessage): void {
    const order = compareTerms(message.term, this.#term)
    if (message.type === 'lead') {
      if (order > 0) this.#follow(message.term)
      // It has not heard of this tab's term, or it would have named a later one.
      else if (this.#leads) this.#leadIn(0)
    } else if (order !== 0 || this.#claiming) {
      return
    } else if (message.type === 'want') {
      if (this.#leads) this.#noteWanted(message.tab, message.queries)
    } else if (message.type === 'news') this.tell(message.news)
    else if (message.type === 'alive') this.#awaitLeader(message.patience)
    else this.#leadIn(Math.random() * ROLL_CALL)
  }

  #follow(term: Term): void {
    this.#stop()
    this.#claiming = false
    this.#term = term
    this.#answerRollCall()
    this.#awaitLeader(FIRST_PATIENCE)
    void this.#checkChannel()
  }

  /** This tab's headers may have changed since it joined, and the leader's stream is then not its own. */
  async #checkChannel(): Promise<void> {
    const plan = this.#plan
    const identity = await this.transport.identity().catch(() => undefined)
    if (plan === this.#plan && (!identity || this.#channelOf(identity) !== this.#tabs?.name)) this.#leadIn(0)
  }

  #answerRollCall(): void {
    this.#tabs?.post({ type: 'want', term: this.#term, tab: this.#id, queries: this.#queries })
  }

  #awaitLeader(patience: number): void {
    // Longer than the leader waits for the server, so that it is the leader who reconnects.
    this.#next(patience + 1000, () => this.#leadIn(0))
  }

  #noteWanted(tab: string, queries: string[]): void {
    this.#wanted.set(tab, queries)
    if (!this.#streams || String(this.#streams.queries) === String(this.#allQueries())) return
    // No new roll call: a tab that is always slow to answer would then never be served.
    this.#stop()
    this.#next(ROLL_CALL, () => this.#connect())
  }

  #allQueries(): string[] {
    return [...new Set([this.#queries, ...this.#wanted.values()].flat())].sort()
  }
}
