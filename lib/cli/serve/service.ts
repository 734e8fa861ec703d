import { setTimeout as delay } from 'node:timers/promises'
import { createApp } from '../../server/create-app.js'
import { WaypostError } from '../../support/errors.js'
import { urlWhenListening, type Address } from './listening.js'

/** An app that is being served, by this process or by workers. */
export interface Service {
  url: string
  /** Milliseconds after which `stop` gives up. */
  stopTimeLimit: number
  /** Whether its data is in the process, where another worker cannot see it. */
  inMemory: boolean
  /** Settles when the workers after the first have started, or one could not. */
  complete?: Promise<void>
  stop(): Promise<void>
}

const DATABASE_GRACE = 5000

export async function startService(address: Address): Promise<Service> {
  const app = await createApp(address)
  const url = await urlWhenListening(app.listen(), app.config).catch(async (reason: unknown) => {
    await app.close()
    throw reason
  })
  const stopTimeLimit = Math.min(app.config.closeTimeLimit + DATABASE_GRACE, 2 ** 30)

  async function giveUp(): Promise<never> {
    await delay(stopTimeLimit)
    const detail = `The database had not closed after ${stopTimeLimit} ms. Look for a transaction that never ends.`
    throw new WaypostError('CLI_STOP_FAILED', detail)
  }

  const inMemory = /^(memory:|sqlite::memory:)/i.test(app.config.database)
  return { url, stopTimeLimit, inMemory, stop: () => Promise.race([app.close(), giveUp()]) }
}
