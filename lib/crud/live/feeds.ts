import { keyOf } from '../../model/live/live-queries.js'
import type { Subscription } from '../../model/live/observer.js'
import type { Hearing } from '../../model/live/write-listener.js'
import { partsOf, type Query } from '../../model/query.js'
import type { Includes } from '../../model/resource/include.js'
import type { Model } from '../../model/resource/model.js'
import type { Row } from '../../model/resource/record-state.js'
import { BaseRecord } from '../../model/resource/record.js'
import type { Documents } from '../../model/resource/resource-query.js'
import { clone, type Doc } from '../../query/values.js'
import { withDates } from '../client-json.js'
import { Snapshot } from './snapshot.js'

type Listener = () => void

interface Records {
  items: Row[]
  more: boolean
}

/** The feeds of one app. Requests that come to the same query share one, whoever made them. */
export class Feeds {
  readonly #byModel = new Map<Model, Map<unknown, Feed>>()

  /** The feed of one page of a query. It lasts until its last listener has been removed. */
  open(documents: Documents, number: number, size: number, listener: Listener): Feed {
    const { model, paths, selected } = documents
    const { skip, limit = Infinity } = partsOf(documents.query).query
    const offset = (number - 1) * size
    // One row more than the page tells whether the list goes on.
    const window = documents.query.skip(skip + offset).limit(Math.max(0, Math.min(size + 1, limit - offset)))
    const queryKey = keyOf(partsOf(window).query)
    const key =
      typeof queryKey === 'string'
        ? queryKey + JSON.stringify([size, paths, selected && [...selected]])
        : queryKey

    const feeds = this.#byModel.get(model) ?? new Map<unknown, Feed>()
    const forget = (): unknown => feeds.get(key) === feed && feeds.delete(key)
    const known = feeds.get(key)
    const feed = known && !known.failed ? known : new Feed(documents, window, size, forget)
    this.#byModel.set(model, feeds.set(key, feed))
    feed.listeners.add(listener)
    return feed
  }
}

/** One page of a query, kept current with the records that it includes. */
export class Feed {
  readonly listeners = new Set<Listener>()
  readonly #subscription: Subscription
  readonly #related: Hearing[]
  /** Resolves once writes are being heard. */
  readonly ready: Promise<unknown>
  /** Whether a `toJSON` of the app's own has a say. It could read who is asking from an async context. */
  readonly hasOwnJson: boolean
  /** Its query has failed, so its page may be out of date. The next request gets a new feed. */
  failed = false
  #begin!: () => void
  #docs: Doc[] = []
  #snapshot: Promise<Snapshot> | undefined
  #records: Promise<Records> | undefined
  #telling = false

  constructor(
    private readonly documents: Documents,
    window: Query,
    private readonly size: number,
    private readonly onStop: () => void,
  ) {
    let fail: (error: unknown) => void
    const begun = new Promise<void>((resolve, reject) => ([this.#begin, fail] = [resolve, reject]))
    const splice = (index: number, count: number, ...docs: Doc[]): void => {
      this.#docs.splice(index, count, ...docs)
      this.#changed()
    }
    this.#subscription = window.observe({
      initial: (docs) => {
        this.#docs = docs
        this.#begin()
      },
      added: (doc, index) => splice(index, 0, doc),
      changed: (doc, index) => splice(index, 1, doc),
      moved: (doc, index, from) => {
        splice(from, 1)
        splice(index, 0, doc)
      },
      removed: (_doc, index) => splice(index, 1),
      error: (error) => {
        this.failed = true
        fail(error)
        this.#changed()
      },
    })
    const included = [...includedModels(documents.includes)]
    this.hasOwnJson = [documents.model, ...included].some(
      ({ Class }) => Class.prototype.toJSON !== BaseRecord.prototype.toJSON,
    )
    this.#related = included.map((model) => onWrite(model, () => this.#changed()))
    this.ready = Promise.all([begun, ...this.#related.map(({ ready }) => ready)])
  }

  async current(): Promise<Snapshot> {
    await this.ready
    const { size, documents } = this
    const toSnapshot = ({ items, more }: Records): Snapshot =>
      new Snapshot(JSON.stringify(withDates(items)), { size, more }, documents.model.definition.primaryKey)
    return (this.#snapshot ??= this.#present().then(toSnapshot).catch(this.#forgetFailure))
  }

  /** The same page, for a request that makes its own JSON of it. */
  async records(): Promise<Records> {
    await this.ready
    return (this.#records ??= this.#present().catch(this.#forgetFailure))
  }

  remove(listener: Listener): void {
    if (!this.listeners.delete(listener) || this.listeners.size > 0) return
    this.#subscription.stop()
    for (const { stop } of this.#related) stop()
    // Lets go of a request that still waits, and whose answer nobody wants.
    this.#begin()
    this.onStop()
  }

  async #present(): Promise<Records> {
    const { size, documents } = this
    const more = this.#docs.length > size
    return { items: await documents.present(this.#docs.slice(0, size).map(clone)), more }
  }

  readonly #forgetFailure = (error: unknown): never => {
    this.#snapshot = this.#records = undefined
    throw error
  }

  #changed(): void {
    this.#snapshot = this.#records = undefined
    if (this.#telling) return
    this.#telling = true
    // After the other steps of the same evaluation.
    queueMicrotask(() => {
      this.#telling = false
      for (const listener of [...this.listeners]) listener()
    })
  }
}

/** Calls `listener` after any write to the records of a model. */
export function onWrite(model: Model, listener: Listener): Hearing {
  const { source } = partsOf(model.collection.find())
  return source.engine.live.onWrite(source, listener)
}

function includedModels(includes: Includes | undefined, found = new Set<Model>()): Set<Model> {
  for (const [link, nested] of includes ?? []) {
    for (const { target } of link.steps ?? [link]) found.add(target)
    includedModels(nested, found)
  }
  return found
}
