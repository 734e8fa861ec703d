import { matcher } from '../../../query/match.js'
import { orderOf } from '../../../query/selection.js'
import type { Doc, Id } from '../../../query/values.js'
import { WaypostError } from '../../../support/errors.js'
import type { CollectionSchema, ResultListener, StoreQuery } from '../../store.js'
import { withIds } from '../bodies.js'
import { errorOf } from '../errors.js'
import type { WirePage } from '../protocol.js'
import { ANY_SIZE } from '../walk-pages.js'
import { Previews, type Preview } from './previews.js'
import type { News } from './read-stream.js'

/** The result of one remote live query: the page that the server keeps current, with this client's writes on top. */
export class LiveView {
  /** The index request that the stream is asked to follow. */
  readonly url: string
  readonly #previews: Previews
  readonly #matches: (doc: Doc) => boolean
  readonly #size: number
  /** How many rows at the head of the page are skipped here. */
  readonly #offset: number
  #state: 'waiting' | 'current' | 'stopped' = 'waiting'
  /** The code of the failure that the listener was last told of. */
  #failure: string | undefined

  constructor(
    readonly schema: CollectionSchema,
    list: string,
    private readonly query: StoreQuery,
    private readonly listener: ResultListener,
    private readonly leave: () => void,
  ) {
    const { skip, limit = ANY_SIZE } = query
    const isPage = skip % limit === 0
    this.#size = Math.max(1, Math.min(ANY_SIZE, isPage ? limit : skip + limit))
    this.#offset = isPage ? 0 : skip
    this.url = `${list}page=${isPage ? skip / limit + 1 : 1}&size=${this.#size}`
    this.#matches = matcher(query.where)
    this.#previews = new Previews(schema.primaryKey, () => this.#show())
  }

  hear(news: News): void {
    if (this.#state === 'stopped') return
    if ('problem' in news) {
      if (news.final) this.leave()
      return this.#fail(errorOf(news.problem), news.final)
    }
    try {
      this.#previews.receive(this.#rowsOf(news.page))
    } catch (error) {
      return this.#fail(error as WaypostError, false)
    }
    this.#state = 'current'
    this.#failure = undefined
    this.#show()
  }

  find(id: Id): Doc | undefined {
    return this.#previews.find(id)
  }

  begin(preview: Preview, known: Doc | undefined): void {
    if (this.#state !== 'current') return
    this.#previews.begin(preview, known)
    this.#show()
  }

  confirm(preview: Preview, doc: Doc | undefined): void {
    this.#previews.confirm(preview, doc)
    this.#show()
  }

  cancel(preview: Preview): void {
    this.#previews.cancel(preview)
    this.#show()
  }

  stop(): void {
    this.#state = 'stopped'
    this.#previews.clear()
  }

  #rowsOf({ rows, size, more }: WirePage): Doc[] {
    const path = this.url.split('?', 1)[0]!
    const isLaterPage = this.query.skip > this.#offset
    if (size >= this.#size || !(more || isLaterPage))
      return withIds(rows.slice(this.#offset), path, this.schema.primaryKey)
    const fix = `Add limit(${size}) or less${this.query.skip > 0 ? ', with a skip that is a multiple of the limit' : ''}`
    const detail = `A live query holds one page, and ${path} gives at most ${size} records a page. ${fix}, or raise the model's maxPageSize.`
    throw new WaypostError('CLIENT_RESULT_CUT', detail)
  }

  /** An outage is told once, however many attempts it takes. */
  #fail(error: WaypostError, final: boolean): void {
    this.#previews.disconnect()
    if (!final && this.#failure === error.code) return
    this.#failure = error.code
    this.listener.error(error)
  }

  #show(): void {
    if (this.#state !== 'current') return
    const { held, rows } = this.#previews
    const { skip, search, limit } = this.query
    const listed = new Set(rows.map((row) => this.#idOf(row)))
    // Only the server can tell what comes before this page, or what a search would find.
    const entering = skip > 0 || search ? [] : [...held.keys()].filter((id) => !listed.has(id))
    const docs = [...listed, ...entering].flatMap((id) => {
      const doc = this.#previews.find(id)
      return doc && (!held.has(id) || this.#belongs(doc, listed.has(id))) ? [doc] : []
    })
    this.listener.result((held.size > 0 ? this.#sorted(docs) : docs).slice(0, limit))
  }

  /** A row that the server lists but that fails the filter here has been reshaped, and only the server can judge it. */
  #belongs(doc: Doc, isListed: boolean): boolean {
    const sent = isListed && this.#previews.rows.find((row) => this.#idOf(row) === this.#idOf(doc))
    return this.#matches(doc) || (Boolean(sent) && !this.#matches(sent as Doc))
  }

  #sorted(docs: Doc[]): Doc[] {
    const order = orderOf(this.query)
    if (!order.sorted) return docs
    const { primaryKey } = this.schema
    const now = new Date()
    const placed = docs.map((doc, seq) => {
      const id = this.#idOf(doc)
      // A draft will have the highest id, and the latest times.
      const keys = isDraftId(id)
        ? { createdAt: now, updatedAt: now, ...doc, [primaryKey]: 2 ** 52 - id }
        : doc
      return { doc, position: order.positionOf({ doc: keys, seq }) }
    })
    return placed.sort((a, b) => order.compare(a.position, b.position)).map(({ doc }) => doc)
  }

  #idOf(doc: Doc): Id {
    return doc[this.schema.primaryKey] as Id
  }
}

function isDraftId(id: Id): id is number {
  return typeof id === 'number' && id < 0
}
