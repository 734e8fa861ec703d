import type { Awaitable } from '../../support/thenable.js'

/** Runs work one piece at a time, in the order it was asked for. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve()

  take<T>(work: () => Awaitable<T>): Promise<T> {
    const result = this.last.then(work)
    this.last = result.then(ignore, ignore)
    return result
  }

  /** Resolves when all that has been asked for so far is done. */
  async idle(): Promise<void> {
    await this.last
  }
}

function ignore(): void {}
