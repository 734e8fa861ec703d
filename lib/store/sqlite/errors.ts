import { setTimeout } from 'node:timers/promises'
import Database from 'better-sqlite3'
import { faults, MissingTable, UniqueViolation } from '../faults.js'

/** 'BUSY' for SQLITE_BUSY_RECOVERY; `undefined` for an error that is not SQLite's. */
function kindOf(error: unknown): string | undefined {
  return error instanceof Database.SqliteError ? error.code.split('_')[1] : undefined
}

export function isBusy(error: unknown): boolean {
  return kindOf(error) === 'BUSY' || kindOf(error) === 'PROTOCOL'
}

/** A quota or a limit on file size is reported as a failed write. */
function isOutOfRoom(error: unknown): boolean {
  return error instanceof Database.SqliteError && /^SQLITE_(FULL|IOERR_(WRITE|SHMSIZE))/.test(error.code)
}

/** Whether a connection would go on failing like this after the file had been mended or replaced. */
export function needsReopening(error: unknown): boolean {
  // Closing removes the -shm file. With no room to make it again, reads would fail too.
  if (isOutOfRoom(error)) return false
  return ['READONLY', 'CORRUPT', 'NOTADB', 'IOERR', 'CANTOPEN'].includes(kindOf(error) ?? '')
}

export function translate(error: unknown, { file, timeout }: { file: string; timeout: number }): unknown {
  if (!(error instanceof Database.SqliteError)) return error
  if (isBusy(error)) return faults.locked(timeout, error)
  if (isOutOfRoom(error)) return faults.full(error)
  switch (kindOf(error)) {
    case 'CONSTRAINT':
      return /UNIQUE|PRIMARYKEY/.test(error.code) ? new UniqueViolation(error.message) : faults.failed(error)
    case 'READONLY':
    case 'PERM':
      return faults.readOnly(error)
    case 'CORRUPT':
    case 'NOTADB':
      return faults.corrupt(file, error)
    case 'IOERR':
    case 'CANTOPEN':
      return faults.unavailable(file, error)
    default:
      return error.message.startsWith('no such table') ? new MissingTable(error) : faults.failed(error)
  }
}

/** SQLite's own busy timeout would sleep on the event loop, so it is 0 and the waiting is done here. */
export async function retryWhileBusy<T>(attempt: () => T, timeout: number, interval = 1): Promise<T> {
  const deadline = performance.now() + timeout
  for (;;) {
    try {
      return attempt()
    } catch (error) {
      if (!isBusy(error) || performance.now() >= deadline) throw error
    }
    await setTimeout(interval * (1 + 2 * Math.random()))
  }
}
