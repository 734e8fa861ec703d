import type { Session } from '../store/store.js'
import { copyChange, type Change, type ChangeFeed } from './change-feed.js'
import { UndoLog } from './undo-log.js'

/** One level of a transaction, which holds back the news of its writes until they are committed. */
export class Transaction {
  /** Set while its callback runs. A call that outlives the callback belongs to the level around it. */
  session: Session | undefined
  readonly undoLog: UndoLog
  private ownFailure: number | undefined
  private outcome: 'committed' | 'undone' | undefined
  private writes: [collection: string, changes: Change[]][] = []
  /** Collections that were written while nobody listened, so that a large import is not held in memory. */
  private readonly touched = new Set<string>()

  constructor(
    readonly parent: Transaction | undefined,
    private readonly feed: ChangeFeed,
  ) {
    this.undoLog = new UndoLog(parent?.undoLog)
  }

  /** The nearest level that is still running. */
  get running(): Transaction | undefined {
    return this.session ? this : this.parent?.running
  }

  /** When the callback of this level, or of one around it, rejected. */
  get failedAt(): number | undefined {
    return this.ownFailure ?? this.parent?.failedAt
  }

  fail(): void {
    this.ownFailure = performance.now()
  }

  record(collection: string, changes: readonly Change[] | undefined): void {
    if (this.outcome === 'committed') return this.passOn(collection, changes)
    if (this.outcome === 'undone') return
    if (changes) this.writes.push([collection, changes.map(copyChange)])
    else this.touched.add(collection)
  }

  end(outcome: 'committed' | 'undone'): void {
    const { writes } = this
    this.outcome = outcome
    this.writes = []
    this.undoLog.end(outcome)
    if (outcome === 'undone') return
    for (const [collection, changes] of writes) this.passOn(collection, changes)
    for (const collection of this.touched) this.passOn(collection, undefined)
  }

  private passOn(collection: string, changes: readonly Change[] | undefined): void {
    if (this.parent) this.parent.record(collection, changes)
    else this.feed.publish(collection, changes)
  }
}
