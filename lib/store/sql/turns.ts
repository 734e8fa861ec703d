import { faults } from '../faults.js'

/** Runs work one piece at a time, in the order it was handed in. */
export class Turns {
  private busy = false
  private readonly waiting = new Set<() => void>()
  private successes = 0

  /** Work gives up its place when nothing ahead of it has succeeded for `timeout` milliseconds. */
  constructor(private readonly timeout: number) {}

  get idle(): boolean {
    return !this.busy
  }

  async run<T>(work: () => Promise<T>, { patient = false } = {}): Promise<T> {
    if (this.busy) await this.wait(patient)
    this.busy = true
    try {
      const result = await work()
      this.successes++
      return result
    } finally {
      const [next] = this.waiting
      if (next) next()
      else this.busy = false
    }
  }

  private wait(patient: boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      let seen = this.successes
      const leave = () => {
        clearInterval(timer)
        this.waiting.delete(enter)
      }
      const enter = () => {
        leave()
        resolve()
      }
      const check = () => {
        if (seen === this.successes) {
          leave()
          reject(faults.locked(this.timeout))
        }
        seen = this.successes
      }
      const timer = patient ? undefined : setInterval(check, this.timeout)
      this.waiting.add(enter)
    })
  }
}
