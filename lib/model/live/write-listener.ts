import { Backoff } from './backoff.js'

export interface Hearing {
  ready: Promise<unknown>
  stop(): void
}

/** Hears every write to a collection, whichever process made it, without a query to keep current. */
export class WriteListener {
  private readonly backoff = new Backoff()
  private stopped = false
  /** Resolves once other processes' writes are heard, or the first attempt at that has failed. */
  readonly ready: Promise<unknown>

  constructor(
    private readonly listener: () => void,
    private readonly listening: () => Promise<unknown>,
  ) {
    this.ready = listening().catch(() => this.retry())
  }

  hear(): void {
    if (!this.stopped) this.listener()
  }

  stop(): void {
    this.stopped = true
    this.backoff.reset()
  }

  private retry(): void {
    if (this.stopped) return
    // Another process may have written while it could not be heard.
    this.backoff.retry(
      () =>
        void this.listening().then(
          () => this.hear(),
          () => this.retry(),
        ),
    )
  }
}
