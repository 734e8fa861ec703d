import { fork, type ChildProcess } from 'node:child_process'
import { WaypostError } from '../../support/errors.js'
import { failureOf } from '../failure.js'
import { endWithParent } from '../stop-signal.js'
import type { Order, Report } from './messages.js'

// Past the app's own limit for closing: for code that is stuck in a loop.
const KILL_AFTER = 3000

/** One run of the app, in a process of its own, so that every run has fresh code and none leaves memory behind. */
export class AppProcess {
  readonly #child: ChildProcess
  readonly #ended: Promise<string>
  #listener: ((report: Report) => void) | undefined

  constructor() {
    this.#child = fork(new URL('app-child.js', import.meta.url), {
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    })
    endWithParent(this.#child)
    this.#ended = new Promise((resolve) => {
      this.#child.on('close', (code, signal) => resolve(signal ?? `code ${code}`))
      this.#child.on('error', ({ message }) => resolve(message))
    })
    this.#child.on(
      'message',
      (message: { waypost?: Report } | null) => message?.waypost && this.#tell(message.waypost),
    )
  }

  get isAlive(): boolean {
    return this.#child.connected
  }

  /** Loads the app. If the process ends unasked, `listener` gets a failure, once. */
  run(order: Order, listener: (report: Report) => void): void {
    this.#listener = listener
    this.#child.send(order)
    void this.#ended.then((how) => {
      const error = new WaypostError('CLI_APP_ENDED', `The app's process ended with ${how}.`)
      this.#tell({ type: 'failed', failure: failureOf(error) })
    })
  }

  async stop(): Promise<void> {
    this.#listener = undefined
    this.#child.kill('SIGTERM')
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), KILL_AFTER)
    await this.#ended
    clearTimeout(timer)
  }

  #tell(report: Report): void {
    this.#listener?.(report)
    if (report.type === 'failed') this.#listener = undefined
  }
}
