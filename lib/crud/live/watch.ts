import { STATUS_CODES } from 'node:http'
import type { InnerAnswer } from '../../http/inner-request.js'
import { Backoff } from '../../model/live/backoff.js'
import type { Hearing } from '../../model/live/write-listener.js'
import { modelOf } from '../../model/resource/description.js'
import { isPassing, type WireProblem } from '../../store/remote/protocol.js'
import { isPlainObject } from '../../support/plain-object.js'
import type { PageSummary } from '../bodies.js'
import type { MappedResource } from '../mapped-resource.js'
import { Check } from './check.js'
import { onWrite, type Feeds } from './feeds.js'
import type { LiveSettings } from './settings.js'
import { Snapshot } from './snapshot.js'

/** One query of one stream. */
export interface Subscriber {
  watch?: Watch
  /** Runs the query's `index` request as this subscriber's own. */
  ask(check: Check): Promise<InnerAnswer>
  show(snapshot: Snapshot): void
  fail(problem: WireProblem): void
  refuse(problem: WireProblem): void
}

/** What the watches of one app have in common. */
export interface Watches {
  settings: LiveSettings
  feeds: Feeds
  /** By query, the watches whose answer is the same for everyone. */
  shared: Map<string, Watch>
}

/**
 * Keeps the answer to one `index` request current, by running the request again when its page changes. Each
 * subscriber starts with a watch of its own, and moves to a shared one if the answer proves impersonal.
 */
export class Watch {
  readonly #subscribers = new Set<Subscriber>()
  readonly #backoff = new Backoff()
  #check: Check | undefined
  #snapshot: Snapshot | undefined
  #hearing: Hearing | undefined
  #timer: NodeJS.Timeout | undefined
  #asked = false
  #trustedUntil = 0
  #state: 'idle' | 'running' | 'stale' | 'failing' | 'stopped' = 'idle'

  constructor(
    private readonly all: Watches,
    private readonly query: string,
    private readonly mapped: MappedResource,
  ) {}

  add(subscriber: Subscriber): void {
    subscriber.watch = this
    this.#subscribers.add(subscriber)
    if (this.#snapshot) subscriber.show(this.#snapshot)
    else this.#refresh()
  }

  remove(subscriber: Subscriber): void {
    this.#subscribers.delete(subscriber)
    if (this.#subscribers.size > 0) return
    this.#state = 'stopped'
    this.#backoff.reset()
    clearTimeout(this.#timer)
    this.#check?.end()
    this.#hearing?.stop()
    if (this.all.shared.get(this.query) === this) this.all.shared.delete(this.query)
  }

  /** Changes that come while it runs cost one more run, however many they are. */
  readonly #refresh = (): void => {
    if (this.#state === 'running') this.#state = 'stale'
    if (this.#state !== 'idle') return
    this.#state = 'running'
    void this.#run()
      .catch(() => this.#fail({ status: 500 }))
      .then(() => {
        const isStale = this.#state === 'stale'
        if (isStale || this.#state === 'running') this.#state = 'idle'
        if (isStale) this.#refresh()
      })
  }

  get #stopped(): boolean {
    return this.#state === 'stopped'
  }

  async #run(): Promise<void> {
    const start = performance.now()
    const trusted = start < this.#trustedUntil && this.#check!.feed!
    if (trusted && !trusted.failed) return this.#publish(await trusted.current())
    const check = new Check(this.#asked, this.all.feeds, this.#refresh)
    const [subscriber] = this.#subscribers
    const answer = await subscriber!.ask(check).catch(() => ({ status: 500, body: '' }))
    // A first request that was turned away, by a rate limit for one, has earned no free second.
    this.#asked ||= answer.status === 200
    // Only now, so that a feed which both use is not stopped in between.
    this.#check?.end()
    this.#check = check
    if (this.#stopped) return check.end()

    const snapshot = answer.status === 200 ? this.#read(answer.body, check) : undefined
    if (snapshot) return this.#accept(snapshot, check, start)
    const problem = problemIn(answer, this.mapped)
    if (isPassing(answer.status)) return this.#fail(problem)
    for (const each of [...this.#subscribers]) each.refuse(problem)
  }

  #accept(snapshot: Snapshot, { traits, isFed, snapshot: fed }: Check, start: number): void {
    const { settings, shared } = this.all
    this.#backoff.reset()
    this.#trustedUntil =
      isFed && snapshot === fed ? start + Math.min(settings.trustTime, settings.checkTime) : 0
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => this.#recheck(), settings.checkTime).unref()
    if (!isFed && !this.#hearing) {
      this.#hearing = onWrite(modelOf(this.mapped.Resource), this.#refresh)
      void this.#hearing.ready.then(this.#refresh)
    }
    this.#publish(snapshot)

    if (!traits?.impersonal || this.#stopped) return
    const common = shared.get(this.query) ?? shared.set(this.query, this).get(this.query)!
    for (const subscriber of common === this ? [] : [...this.#subscribers]) {
      common.#subscribers.add(subscriber)
      subscriber.watch = common
      this.remove(subscriber)
      // The common watch may not have seen what this one just has.
      if (common.#snapshot !== snapshot) common.#refresh()
    }
  }

  #publish(snapshot: Snapshot): void {
    this.#snapshot = snapshot
    for (const subscriber of this.#subscribers) subscriber.show(snapshot)
  }

  #recheck(): void {
    this.#trustedUntil = 0
    this.#refresh()
  }

  #fail(problem: WireProblem): void {
    if (this.#stopped) return
    this.#state = 'failing'
    // A feed that never had a result is of no more use.
    this.#check?.end()
    this.#trustedUntil = 0
    this.#backoff.retry(() => {
      this.#state = 'idle'
      this.#refresh()
    })
    for (const subscriber of [...this.#subscribers]) subscriber.fail(problem)
  }

  #read(body: string, { snapshot }: Check): Snapshot | undefined {
    const { keys, description } = this.mapped
    if (snapshot && body.startsWith(`{"$data":"${keys.list}","${keys.list}":${snapshot.text},"page":`))
      return snapshot
    const data = parse(body)
    const rows = Array.isArray(data) ? data : isPlainObject(data) ? data[keys.list] : undefined
    if (!Array.isArray(rows)) return undefined
    const page = (data as { page?: PageSummary }).page
    const extent = { size: page?.size ?? rows.length, more: page ? page.number < page.pages : false }
    return new Snapshot(JSON.stringify(rows), extent, description.primaryKey)
  }
}

function problemIn({ status, body }: InnerAnswer, { keys }: MappedResource): WireProblem {
  if (status < 300) {
    const detail = `The index gave no list under '${keys.list}', so there is nothing to keep current.`
    return { status, code: 'LIVE_NO_LIST', detail }
  }
  const document = parse(body)
  return { title: STATUS_CODES[status], ...(isPlainObject(document) && document), status }
}

function parse(body: string): unknown {
  try {
    return JSON.parse(body)
  } catch {
    return undefined
  }
}
