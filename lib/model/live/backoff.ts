const LONGEST_WAIT_MS = 5000

/** Repeats an attempt that failed, after a wait that doubles each time. */
export class Backoff {
  private failures = 0
  private timer: ReturnType<typeof setTimeout> | undefined

  retry(attempt: () => void): void {
    clearTimeout(this.timer)
    const wait = Math.min(LONGEST_WAIT_MS, 50 * 2 ** this.failures++)
    // Spread out, so that many processes do not return to a database all at once.
    this.timer = setTimeout(attempt, wait * (0.5 + Math.random() / 2))
  }

  reset(): void {
    clearTimeout(this.timer)
    this.failures = 0
  }
}
