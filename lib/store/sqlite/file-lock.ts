import Database from 'better-sqlite3'
import { digest } from '../sql/keys.js'
import { retryWhileBusy, translate } from './errors.js'

const INTERVAL = 10

/**
 * Locks an empty file beside the database, through SQLite, so that the system lets go of it if the process dies.
 * The file stays: removing it would let two processes each lock a file of that name.
 */
export async function withFileLock<T>(database: string, name: string, work: () => Promise<T>): Promise<T> {
  const file = `${database}-lock-${digest(name, 12)}`
  let lock: Database.Database | undefined
  try {
    try {
      const db = (lock = new Database(file, { timeout: 0 }))
      await retryWhileBusy(() => db.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE'), Infinity, INTERVAL)
    } catch (error) {
      throw translate(error, { file, timeout: Infinity })
    }
    return await work()
  } finally {
    lock?.close()
  }
}
