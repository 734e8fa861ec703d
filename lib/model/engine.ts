import type { Session, Store } from '../store/store.js'
import { WaypostError } from '../support/errors.js'
import { isThenable, type Awaitable } from '../support/thenable.js'
import { ChangeFeed } from './change-feed.js'
import { LiveQueries } from './live/live-queries.js'
import type { DatabaseOptions } from './options.js'
import { Tracer } from './tracer.js'
import { Transaction } from './transaction.js'

const asyncHooks = globalThis.process?.getBuiltinModule?.('node:async_hooks')

/** Whether a call joins the transaction that it is made in by itself. In a browser it does not. */
export const HAS_ASYNC_CONTEXT = asyncHooks !== undefined

const STALL_MS = 5000
/** How long what a failed transaction left running is kept from writing. Not for ever, as it needs the async context. */
const STRAGGLER_MS = 5000

/** What the handles on one open database share. */
export class Engine {
  readonly feed = new ChangeFeed()
  readonly live = new LiveQueries()
  readonly tracer: Tracer
  /** The hidden attributes of its Resources, by collection. */
  readonly hidden = new Map<string, readonly string[]>()
  /** Absent in a browser, where a call joins a transaction only through the handle that it gives out. */
  readonly context = asyncHooks && new asyncHooks.AsyncLocalStorage<Transaction | undefined>()
  private openTransactions = 0
  /** Runs from the last failure of a transaction. */
  private stragglerWatch: ReturnType<typeof setTimeout> | undefined
  private closing: Promise<void> | undefined

  constructor(
    private readonly openStore: Store,
    private readonly options: DatabaseOptions,
  ) {
    this.tracer = new Tracer(options)
  }

  get store(): Store {
    this.checkOpen()
    return this.openStore
  }

  checkOpen(): void {
    if (!this.closing) return
    throw new WaypostError(
      'DATABASE_CLOSED',
      'This database has been closed. Finish your calls before close().',
    )
  }

  /** The transaction that a call made now belongs to. */
  current(pinned: Transaction | undefined): Transaction | undefined {
    return this.openTransactions === 0 ? undefined : (pinned ?? this.context?.getStore())?.running
  }

  /** When one branch of a `Promise.all` fails a transaction, the others go on, and would commit their half of it. */
  refuseStraggler(pinned: Transaction | undefined): void {
    if (this.stragglerWatch === undefined) return
    const failedAt = (pinned ?? this.context?.getStore())?.failedAt
    if (failedAt === undefined || performance.now() - failedAt > STRAGGLER_MS) return
    throw new WaypostError(
      'DATABASE_TRANSACTION_FAILED',
      'This write comes from a transaction that has failed, so it was not made. Start a write that must outlast a failure outside the transaction.',
    )
  }

  session(pinned: Transaction | undefined): Session {
    return this.current(pinned)?.session ?? this.store
  }

  async transaction<T>(
    pinned: Transaction | undefined,
    work: (transaction: Transaction) => Awaitable<T>,
  ): Promise<T> {
    this.refuseStraggler(pinned)
    const transaction = new Transaction(this.current(pinned), this.feed)
    const enter = (session: Session) => this.enter(transaction, session, work)
    let result: T
    try {
      // Bound, since a store may start it from the context of whichever call was ahead in its queue.
      result = await this.session(pinned).transaction(asyncHooks?.AsyncResource.bind(enter) ?? enter)
    } catch (error) {
      transaction.end('undone')
      throw error
    }
    transaction.end('committed')
    return result
  }

  /** Runs `work` clear of any transaction that is open in this async context. */
  outside<T>(work: () => T): T {
    return this.context?.getStore() ? this.context.run(undefined, work) : work()
  }

  /** Calls a listener of the application's. Its failure is logged, and reaches neither the writer nor other listeners. */
  notify(listener: () => unknown): void {
    try {
      const result = this.outside(listener)
      if (isThenable(result)) result.then(undefined, (error) => this.report(error))
    } catch (error) {
      this.report(error)
    }
  }

  report(error: unknown, message = 'A database listener failed'): void {
    if (this.options.log) this.options.log.error({ err: error }, message)
    else console.error(`${message}:`, error)
  }

  close(): Promise<void> {
    if (!this.closing) this.live.stopAll()
    if (this.openTransactions === 0) this.endStragglerWatch()
    return (this.closing ??= this.openStore.close())
  }

  private async enter<T>(
    transaction: Transaction,
    session: Session,
    work: (transaction: Transaction) => Awaitable<T>,
  ): Promise<T> {
    transaction.session = session
    this.openTransactions++
    // Awaited inside the context, since a query that is returned starts only then.
    const run = async () => await work(transaction)
    const alarm = this.context ? undefined : setTimeout(() => this.reportStall(), STALL_MS)
    try {
      return await (this.context ? this.context.run(transaction, run) : run())
    } catch (error) {
      transaction.fail()
      this.watchStragglers()
      throw error
    } finally {
      clearTimeout(alarm)
      transaction.session = undefined
      this.openTransactions--
      this.releaseContext()
    }
  }

  private watchStragglers(): void {
    clearTimeout(this.stragglerWatch)
    this.stragglerWatch = setTimeout(() => this.endStragglerWatch(), STRAGGLER_MS)
    // In a browser, a timer is a number.
    this.stragglerWatch.unref?.()
  }

  private endStragglerWatch(): void {
    clearTimeout(this.stragglerWatch)
    this.stragglerWatch = undefined
    this.releaseContext()
  }

  /** While it is enabled, AsyncLocalStorage slows every promise in the process. */
  private releaseContext(): void {
    if (this.openTransactions === 0 && this.stragglerWatch === undefined) this.context?.disable()
  }

  private reportStall(): void {
    const detail = `A transaction has been open for ${STALL_MS / 1000} s. In a browser, write through the db that its callback or hook is given: any other write waits for it to end.`
    this.report(
      new WaypostError('DATABASE_TRANSACTION_STALLED', detail),
      'A transaction may be waiting for itself',
    )
  }
}
