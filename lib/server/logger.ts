import { pino, type DestinationStream, type Logger } from 'pino'
import type { Settings } from './config.js'

export interface Logging {
  logger: Logger
  requests: boolean
}

/** JSON lines in production, readable ones in development, and by default only errors under test. */
export async function createLogger({ log, environment, production }: Settings): Promise<Logging> {
  if (log === false) return { logger: pino({ level: 'silent' }, { write() {} }), requests: false }
  const quiet = log === undefined && environment === 'test'
  const {
    level = quiet ? 'error' : 'info',
    requests = !quiet,
    destination,
  } = typeof log === 'object' ? log : {}
  return { logger: pino({ level }, destination ?? (production ? undefined : await readable())), requests }
}

async function readable(): Promise<DestinationStream> {
  const { PinoPretty } = await import('pino-pretty')
  return PinoPretty({
    sync: true,
    translateTime: 'SYS:HH:MM:ss',
    ignore: 'pid,hostname,requestId,method,path,status,duration,route,aborted',
    messageFormat(line, key) {
      const { requestId, method, path, status, duration, route, aborted } = line
      const text = status
        ? [method, path, aborted ? 'aborted' : status, `${duration} ms`, route]
        : [line[key]]
      return [requestId && `[${String(requestId).slice(0, 8)}]`, ...text].filter(Boolean).join(' ')
    },
  })
}
