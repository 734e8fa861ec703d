import { purposeOf, type Purpose } from '../../http/inner-request.js'
import { partsOf, type Page } from '../../model/query.js'
import { DOCUMENTS } from '../../model/resource/brand.js'
import type { RecordQuery } from '../../model/resource/resource-query.js'
import { walk, type Condition } from '../../query/condition.js'
import type { Route } from '../../route/route.js'
import { markTagged } from '../client-json.js'
import type { AnyQuery } from '../scope.js'
import type { Feed, Feeds } from './feeds.js'
import type { Snapshot } from './snapshot.js'

/** What a Route's class and its place in the map say of its answers. */
export interface Traits {
  /** No hook sees the records, or replaces them. */
  plain: boolean
  /** It lists what `IndexRoute` does, and nothing else. */
  stockModel: boolean
  /** Nothing on the request's way can tell who is asking. */
  impersonal: boolean
  /** Nor is there any middleware, which could have set up an async context. */
  bare: boolean
  /** It is served by `map()`, in someone else's app. */
  guest: boolean
}

/** One run of a live query's `index` request. It goes with the request, and brings back what the route listed. */
export class Check implements Purpose {
  traits: Traits | undefined
  feed: Feed | undefined
  /** The feed's page, if that is what the route was given. */
  snapshot: Snapshot | undefined
  /** Whether the feed hears of every write that could change the answer. */
  isFed = false
  #ended = false

  constructor(
    readonly repeated: boolean,
    private readonly feeds: Feeds,
    private readonly onChange: () => void,
  ) {}

  static of({ request }: Route): Check | undefined {
    const purpose = purposeOf(request)
    return purpose && 'list' in purpose ? (purpose as Check) : undefined
  }

  /** Stands in for `query.page(number, size)`, and hears of changes to that page from now on. */
  async list(query: AnyQuery, number: number, size: number, traits: Traits): Promise<Page<unknown>> {
    const documents = await (query as unknown as RecordQuery)[DOCUMENTS]()
    if (this.#ended || this.feed) return query.page(number, size)
    const feed = (this.feed = this.feeds.open(documents, number, size, this.#listener))
    this.traits = feed.hasOwnJson ? { ...traits, impersonal: traits.bare && traits.impersonal } : traits
    this.isFed = traits.stockModel && !mentionsNow(partsOf(documents.query).query.where)
    await feed.ready
    // Hooks get records of their own, and a true total.
    if (!traits.plain) return query.page(number, size)

    const { items, more } = await (feed.hasOwnJson ? feed.records() : this.#sharedRows(feed, traits))
    // A stream tells only whether there is more, which takes no count.
    const total = (number - 1) * size + items.length + Number(more)
    return { items, number, size, total, pages: number + Number(more) }
  }

  end(): void {
    this.#ended = true
    this.feed?.remove(this.#listener)
  }

  async #sharedRows(feed: Feed, { guest }: Traits): Promise<{ items: unknown[]; more: boolean }> {
    this.snapshot = await feed.current()
    const { text, page } = this.snapshot
    // In someone else's app, middleware that wraps `response.json` could edit the shared rows.
    return { items: markTagged(guest ? (JSON.parse(text) as unknown[]) : page.rows), more: page.more }
  }

  readonly #listener = (): void => this.onChange()
}

/** A scope such as `{ publishedAt: { $lte: new Date() } }` would take in a new record only when it is run again. */
function mentionsNow(where: Condition): boolean {
  return [...walk(where)].some(
    (part) =>
      (part.op === 'lt' || part.op === 'lte') &&
      part.value instanceof Date &&
      Math.abs(Date.now() - Number(part.value)) < 10_000,
  )
}
