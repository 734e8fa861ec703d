import { matcher } from '../../query/match.js'
import type { Doc, Id } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import type { Call, Source } from '../source.js'
import { Backoff } from './backoff.js'
import { diff, type Step } from './diff.js'

/** Is handed documents that are shared, and so must copy them. */
export interface Member {
  initial(docs: readonly Doc[]): void
  steps(steps: readonly Step[]): void
  error(error: unknown): void
}

/** A document that was written: as it is now, unless deleted, and as it was, where that is known. */
export interface Touched {
  id: Id
  doc?: Doc
  /** `null` for a document that did not exist. */
  previous?: Doc | null
}

// After the current burst of writes, so that they cost one evaluation.
const soon: (work: () => void) => unknown = globalThis.setImmediate ?? ((work) => setTimeout(work))

/** The current result of one query, evaluated once for all who observe it. */
export class LiveResult {
  private readonly members = new Set<Member>()
  /** Those who have not had `initial` yet. */
  private readonly newcomers = new Set<Member>()
  private readonly matches: (doc: Doc) => boolean
  private readonly backoff = new Backoff()
  private docs: Doc[] = []
  private ids = new Set<Id>()
  private stale = true
  private state: 'idle' | 'scheduled' | 'reading' = 'idle'

  constructor(
    private readonly source: Source,
    private readonly call: Required<Call>,
    /** Resolves once other processes' writes are being heard. */
    private readonly listening: () => Promise<unknown>,
  ) {
    this.matches = matcher(call.query.where)
  }

  get isEmpty(): boolean {
    return this.members.size === 0 && this.newcomers.size === 0
  }

  add(member: Member): void {
    this.newcomers.add(member)
    this.schedule()
  }

  remove(member: Member): void {
    this.members.delete(member)
    this.newcomers.delete(member)
    if (this.isEmpty) this.stop()
  }

  stop(): void {
    this.members.clear()
    this.newcomers.clear()
    this.backoff.reset()
    this.docs = []
    this.ids.clear()
  }

  /** `undefined` means that anything may have changed. */
  hear(touched: readonly Touched[] | undefined): void {
    // While a read is under way, there is no telling which documents it will bring.
    const isAffected = !touched || this.stale || this.state === 'reading' || this.isAffectedBy(touched)
    if (!isAffected) return
    this.stale = true
    this.schedule()
  }

  private isAffectedBy(touched: readonly Touched[]): boolean {
    const { skip, search } = this.call.query
    // Relevance depends on every document in the index.
    if (search) return true
    const wasSkipped = ({ previous }: Touched) =>
      previous === undefined || (previous !== null && this.matches(previous))
    try {
      return touched.some(
        (one) => this.ids.has(one.id) || (one.doc && this.matches(one.doc)) || (skip > 0 && wasSkipped(one)),
      )
    } catch {
      // A predicate threw. The evaluation will meet the same error, and report it.
      return true
    }
  }

  private schedule(): void {
    if (this.state !== 'idle' || this.isEmpty) return
    this.state = 'scheduled'
    this.source.engine.outside(() => soon(() => void this.refresh()))
  }

  private async refresh(): Promise<void> {
    // Only these may be given this read: it could miss a write that a later one made just before joining.
    const newcomers = [...this.newcomers]
    try {
      if (this.stale && !this.isEmpty) await this.read()
    } catch (error) {
      return this.fail(error)
    }
    for (const member of newcomers) {
      if (!this.newcomers.delete(member)) continue
      this.members.add(member)
      member.initial(this.docs)
    }
    this.state = 'idle'
    if (this.stale || this.newcomers.size > 0) this.schedule()
  }

  private async read(): Promise<void> {
    const { source, call } = this
    await this.listening()
    if (this.isEmpty) return
    this.state = 'reading'
    this.stale = false
    const docs = (await source.trace(call, () => source.committed.find(call.query))).map(({ doc }) => doc)
    if (this.isEmpty) return
    const steps = this.members.size > 0 ? diff(this.docs, docs, (doc) => source.idOf(doc)) : []
    this.docs = docs
    this.ids = new Set(docs.map((doc) => source.idOf(doc)))
    this.backoff.reset()
    if (steps.length > 0) for (const member of this.members) member.steps(steps)
  }

  private fail(error: unknown): void {
    this.stale = true
    this.state = 'idle'
    for (const group of [this.members, this.newcomers]) for (const member of group) member.error(error)
    const isOurMistake = error instanceof WaypostError && error.status === 400
    if (!isOurMistake && !this.isEmpty) this.backoff.retry(() => this.schedule())
  }
}
