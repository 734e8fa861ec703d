import { EventEmitter, once } from 'node:events'
import { RelayedFailure, type Failure } from '../failure.js'
import type { Address } from '../serve/listening.js'
import { AppProcess } from './app-process.js'
import type { Order, Report } from './messages.js'

/** How a run of the app turned out: serving on a loopback port, or not. */
export type Outcome = { port: number; failure?: undefined } | { failure: Failure }

interface Events {
  configured: [address: Address]
  imported: [file: string]
  /** A run has begun to serve, or has failed to. */
  settled: [outcome: Outcome]
  /** A run has failed after it began to serve. */
  crashed: [failure: Failure]
}

/** Keeps the newest code running. */
export class Supervisor extends EventEmitter<Events> {
  #current: AppProcess | undefined
  /** Has the framework loaded already, which is most of a start. */
  #spare: AppProcess | undefined
  #state: Outcome | 'starting' | 'crashed' = 'starting'
  #turn = 0
  #order: Order

  constructor(order: Order) {
    super()
    this.#order = order
    this.setMaxListeners(0)
  }

  get isBroken(): boolean {
    return typeof this.#state === 'object' && this.#state.failure !== undefined
  }

  /** Where the settings say to listen. Rejects if the process ends before it can tell. */
  firstAddress(): Promise<Address> {
    return new Promise((resolve, reject) => {
      this.once('configured', resolve).once(
        'settled',
        ({ failure }) => failure && reject(new RelayedFailure(failure)),
      )
    })
  }

  /** Waits out a restart. An app that has crashed starts again only now, so that it cannot do so in a loop. */
  async outcome(): Promise<Outcome> {
    if (this.#state === 'crashed') this.restart(0)
    return typeof this.#state === 'object' ? this.#state : (await once(this, 'settled'))[0]
  }

  /** Requests wait from now. The restart waits for `pause`, so that files saved together cause only one. */
  restart(pause: number): void {
    this.#state = 'starting'
    const turn = ++this.#turn
    setTimeout(() => turn === this.#turn && void this.#replace(turn), pause)
  }

  async stop(): Promise<void> {
    this.#turn++
    await Promise.all([this.#current?.stop(), this.#spare?.stop()])
  }

  async #replace(turn: number): Promise<void> {
    await this.#current?.stop()
    if (turn !== this.#turn) return
    this.#current = this.#spare?.isAlive ? this.#spare : new AppProcess()
    this.#spare = undefined
    this.#current.run(this.#order, (report) => turn === this.#turn && this.#hear(report))
  }

  #hear(report: Report): void {
    if (report.type === 'configured') return void this.emit('configured', report.address)
    if (report.type === 'imported') return void this.emit('imported', report.file)
    if (report.type === 'failed' && this.#state !== 'starting') {
      this.#state = 'crashed'
      return void this.emit('crashed', report.failure)
    }
    if (report.type === 'ready') this.#order = { ...this.#order, isRestart: true }
    this.#state = report.type === 'ready' ? { port: report.port } : { failure: report.failure }
    this.emit('settled', this.#state)
    this.#spare ??= new AppProcess()
  }
}
