import cluster, { type Worker } from 'node:cluster'
import { once } from 'node:events'
import { setTimeout as delay } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { WaypostError } from '../../support/errors.js'
import { RelayedFailure, reportFailure } from '../failure.js'
import { countOf, warn } from '../output.js'
import { endWithParent } from '../stop-signal.js'
import type { Address } from './listening.js'
import type { Service } from './service.js'
import type { WorkerReport } from './worker.js'

type Ready = Omit<Service, 'stop'>

// A worker that has served for this long is replaced at once. Each early death in a row doubles the wait.
const STEADY = 10_000
const FIRST_WAIT = 250
const LONGEST_WAIT = 30_000

/** Serves from `count` processes, and replaces those that die. Resolves once the first is serving. */
export async function startWorkers(count: number, address: Address): Promise<Service> {
  cluster.setupPrimary({
    exec: fileURLToPath(new URL('worker.js', import.meta.url)),
    args: [JSON.stringify(address)],
  })
  const pool = new WorkerPool()
  // One goes ahead, so that a mistake in the app is told once, and the others find the migrations done.
  const ready = await pool.add()

  async function addOthers(): Promise<void> {
    if (ready.inMemory && count > 1) {
      const detail =
        'Each worker would have a memory database of its own. Use SQLite or PostgreSQL, or leave out --workers.'
      throw new WaypostError('CLI_WORKERS_SHARE_NOTHING', detail)
    }
    await Promise.all(Array.from({ length: count - 1 }, () => pool.add()))
  }

  return { ...ready, complete: addOthers(), stop: () => pool.stop(ready.stopTimeLimit) }
}

class WorkerPool {
  readonly #workers = new Set<Worker>()
  #stopping = false

  async add(wait = 0): Promise<Ready> {
    const worker = cluster.fork()
    endWithParent(worker.process)
    this.#workers.add(worker)
    // Such as a message to one that has just died. Its exit says the rest.
    worker.on('error', () => {}).on('exit', () => this.#workers.delete(worker))
    const ready = await readinessOf(worker)
    const since = performance.now()
    worker.on('exit', (code, signal) => {
      const next = performance.now() - since > STEADY ? 0 : longer(wait)
      void this.#replace(`Worker ${worker.process.pid} ended with ${signal ?? `code ${code}`}`, next)
    })
    return ready
  }

  async stop(timeLimit: number): Promise<void> {
    this.#stopping = true
    const workers = [...this.#workers].map(({ process }) => process)
    const exits = workers.map((child) => once(child, 'exit'))
    for (const child of workers) child.kill('SIGTERM')
    const timer = setTimeout(() => workers.forEach((child) => child.kill('SIGKILL')), timeLimit + 1000)
    // One that was still starting has no handler for the signal yet, and no request to lose.
    const unclean = (await Promise.all(exits)).filter(([code, signal]) => code !== 0 && signal !== 'SIGTERM')
    clearTimeout(timer)
    if (unclean.length === 0) return
    const detail = `${countOf(unclean.length, 'worker')} did not stop cleanly. Look for a loop or a transaction that never ends.`
    throw new WaypostError('CLI_STOP_FAILED', detail)
  }

  async #replace(why: string, wait: number): Promise<void> {
    if (this.#stopping) return
    warn(`${why}. Another starts ${wait === 0 ? 'now' : `in ${wait} ms`}.`)
    await delay(wait)
    if (this.#stopping) return
    await this.add(wait).catch((reason: unknown) => {
      if (!this.#stopping) reportFailure(reason)
      void this.#replace('A new worker did not start', longer(wait))
    })
  }
}

function longer(wait: number): number {
  return Math.min(Math.max(wait * 2, FIRST_WAIT), LONGEST_WAIT)
}

function readinessOf(worker: Worker): Promise<Ready> {
  return new Promise((resolve, reject) => {
    worker.on('message', (message: Partial<WorkerReport> | null) => {
      const report = message?.waypost
      if (report && 'ready' in report) resolve(report.ready)
      else if (report) reject(new RelayedFailure(report.failure))
    })
    // Unlike 'exit', 'close' comes after the last message.
    worker.process.on('close', (code, signal) => {
      const detail = `A worker ended with ${signal ?? `code ${code}`} while it was starting. Its output above may say why.`
      reject(new WaypostError('CLI_APP_ENDED', detail))
    })
  })
}
