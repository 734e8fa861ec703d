import { purposeOf, type Purpose } from '../../http/inner-request.js'
import type { Page } from '../../model/query.js'
import { DOCUMENTS } from '../../model/resource/brand.js'
import type { RecordQuery } from '../../model/resource/resource-query.js'
import type { Route } from '../../route/route.js'
import type { AnyQuery } from '../scope.js'
import type { Feed, Feeds } from './feeds.js'
import type { Snapshot } from './snapshot.js'

/** What a Route's class and its place in the map say of its answers. */
export interface Traits {
  /** No hook sees the records, or replaces them. */
  plain: boolean
  /** It lists what `IndexRoute` does, and nothing else. */
  ownModel: boolean
  /** Nothing on the request's way can tell who is asking. */
  impersonal: boolean
}

/** One run of a live query's `index` request. It goes with the request, and brings back what the route listed. */
export class Check implements Purpose {
  traits: Traits | undefined
  feed: Feed | undefined
  /** The feed's page, if that is what the route was given. */
  snapshot: Snapshot | undefined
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
    this.traits = traits
    this.feed = this.feeds.open(documents, number, size, this.#listener)
    await this.feed.ready
    // Hooks get records of their own, and a true total.
    if (!traits.plain) return query.page(number, size)

    this.snapshot = await this.feed.current()
    const items = JSON.parse(this.snapshot.text) as unknown[]
    // A stream tells only whether there is more, which takes no count.
    const more = Number(this.snapshot.page.more)
    return { items, number, size, total: (number - 1) * size + items.length + more, pages: number + more }
  }

  end(): void {
    this.#ended = true
    this.feed?.remove(this.#listener)
  }

  readonly #listener = (): void => this.onChange()
}
