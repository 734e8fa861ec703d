import type { Id } from '../../query/values.js'
import type { Change } from '../change-feed.js'
import type { Source } from '../source.js'
import type { LiveResult, Touched } from './live-result.js'

/** Past this many, reading the documents costs more than it is likely to save. */
const MOST_IDS_TO_READ = 500

/** Hears the writes to one collection, from this process and from others, for its live results. */
export class LiveCollection {
  readonly results = new Map<unknown, Pick<LiveResult, 'hear' | 'stop'>>()
  private readonly unsubscribe: () => void
  private listener: Promise<(() => void) | undefined> | undefined

  constructor(private readonly source: Source) {
    this.unsubscribe = source.engine.feed.subscribe(source.schema.name, (changes) =>
      this.tell(changes?.map(toTouched)),
    )
  }

  /** Resolves once other processes' writes are heard. After a failure, the next call tries again. */
  listening(): Promise<unknown> {
    const { engine, schema } = this.source
    this.listener ??= Promise.resolve(
      engine.store.listen?.(schema.name, (ids) => void this.hearFromAfar(ids)),
    ).catch((error: unknown) => {
      this.listener = undefined
      throw error
    })
    return this.listener
  }

  stop(): void {
    this.unsubscribe()
    // A failure to listen has already gone to the observers.
    this.listener?.then((stop) => stop?.()).catch(() => {})
    for (const result of this.results.values()) result.stop()
    this.results.clear()
  }

  /** One read of the written documents spares an evaluation to each result that they do not concern. */
  private async hearFromAfar(ids: Id[] | undefined): Promise<void> {
    if (!ids || ids.length > MOST_IDS_TO_READ || this.results.size < 2) return this.tell(undefined)
    const { source } = this
    try {
      const where = { op: 'in', path: [source.schema.primaryKey], values: ids } as const
      const rows = await source.committed.find({ where, sort: [], skip: 0 })
      const docs = new Map(rows.map(({ doc }) => [source.idOf(doc), doc]))
      this.tell(ids.map((id) => ({ id, doc: docs.get(id) })))
    } catch {
      // Each result then reads for itself, and reports the failure if it lasts.
      this.tell(undefined)
    }
  }

  private tell(touched: readonly Touched[] | undefined): void {
    for (const result of this.results.values()) result.hear(touched)
  }
}

function toTouched({ type, id, doc, previous }: Change): Touched {
  return type === 'delete' ? { id, previous: doc } : { id, doc, previous: previous ?? null }
}
