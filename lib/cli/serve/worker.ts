import { failureOf, reportFailure, type Failure } from '../failure.js'
import type { Address } from './listening.js'
import { startService, type Service } from './service.js'

/** What a worker tells the pool, once. The key keeps it apart from the app's own messages. */
export interface WorkerReport {
  waypost: { ready: Omit<Service, 'stop'> } | { failure: Failure }
}

function report(waypost: WorkerReport['waypost'], then?: () => void): void {
  process.send!({ waypost }, undefined, undefined, then)
}

async function work(address: Address): Promise<void> {
  const { stop, ...ready } = await startService(address)
  process.on('SIGTERM', () => {
    stop().then(
      () => process.exit(0),
      (reason: unknown) => {
        reportFailure(reason)
        process.exit(1)
      },
    )
  })
  report({ ready })
}

// Ctrl-C reaches every process of the group, and the pool decides what follows.
process.on('SIGINT', () => {})
work(JSON.parse(process.argv[2]!) as Address).catch((reason: unknown) =>
  report({ failure: failureOf(reason) }, () => process.exit(1)),
)
