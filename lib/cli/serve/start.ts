import { env } from 'node:process'
import { findAppRoot } from '../app-root.js'
import { print, style } from '../output.js'
import type { Address } from './listening.js'
import { stopSignal } from '../stop-signal.js'

export interface StartOptions extends Address {
  workers?: number
}

export async function start({ workers, ...address }: StartOptions): Promise<void> {
  process.chdir(findAppRoot())
  // A shell left over from development must not make a server show its errors to the world.
  if (['', 'development', 'test'].includes(env.NODE_ENV ?? '')) env.NODE_ENV = 'production'
  const service = workers
    ? await (await import('./worker-pool.js')).startWorkers(workers, address)
    : await (await import('./service.js')).startService(address)
  const stopped = stopSignal()
  const how = workers && workers > 1 ? `${env.NODE_ENV}, ${workers} workers` : env.NODE_ENV
  try {
    // The first worker takes requests while the others start, so a signal must already let those finish.
    if (await Promise.race([service.complete, stopped.then(() => true)])) return
    print(`Waypost is listening on ${style.cyan(service.url)} (${how})`)
    await stopped
  } finally {
    await service.stop()
  }
}
