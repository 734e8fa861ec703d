import { clone, type Doc, type Id } from '../../../query/values.js'
import type { CollectionSchema, ResultListener, StoreQuery } from '../../store.js'
import type { Transport } from '../transport.js'
import { LiveLink } from './live-link.js'
import { LiveView } from './live-view.js'
import type { Preview } from './previews.js'

/** The live queries of one remote database, and the way by which its own writes reach them early. */
export class LiveViews {
  readonly #views = new Set<LiveView>()
  readonly #link: LiveLink
  #lastDraftId = 0

  constructor(transport: Transport) {
    this.#link = new LiveLink(transport, (news) => {
      for (const view of [...this.#views]) if (view.url === news.query) view.hear(news)
    })
  }

  open(schema: CollectionSchema, list: string, query: StoreQuery, listener: ResultListener): () => void {
    const stop = (): void => {
      if (!this.#views.delete(view)) return
      view.stop()
      if (!this.#urls().includes(view.url)) this.#link.want(this.#urls(), { fresh: false })
    }
    const view = new LiveView(schema, list, query, listener, stop)
    this.#views.add(view)
    this.#link.want(this.#urls(), { fresh: true })
    return stop
  }

  /** Until the server has given it an id, a new document has a negative one. */
  showInsert(schema: CollectionSchema, fields: Doc, write: Promise<Doc>): Promise<Doc> {
    const id = --this.#lastDraftId
    const draft = { ...clone(fields), [schema.primaryKey]: id }
    return this.#show(schema, { id, isNew: true, apply: () => draft }, write)
  }

  /** For a delete, `apply` gives nothing and `write` gives `null`. A write that found no document gives nothing. */
  showChange<T extends Doc | null | undefined>(
    schema: CollectionSchema,
    id: Id,
    apply: (doc: Doc) => Doc | undefined,
    write: Promise<T>,
  ): Promise<T> {
    return this.#show(schema, { id, isNew: false, apply: (doc) => doc && apply(doc) }, write)
  }

  close(): void {
    for (const view of this.#views) view.stop()
    this.#views.clear()
    this.#link.want([], { fresh: false })
  }

  async #show<T extends Doc | null | undefined>(
    { name }: CollectionSchema,
    preview: Preview,
    write: Promise<T>,
  ): Promise<T> {
    const views = [...this.#views].filter((view) => view.schema.name === name)
    // A change may move a document from one result into another that does not have it yet.
    const known = views.map((view) => view.find(preview.id)).find(Boolean)
    for (const view of views) view.begin(preview, known)
    try {
      const doc = await write
      for (const view of views) {
        if (doc === undefined) view.cancel(preview)
        else view.confirm(preview, doc === null ? undefined : clone(doc))
      }
      return doc
    } catch (error) {
      for (const view of views) view.cancel(preview)
      throw error
    }
  }

  #urls(): string[] {
    return [...new Set([...this.#views].map(({ url }) => url))]
  }
}
