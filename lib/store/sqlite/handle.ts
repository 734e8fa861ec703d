import { accessSync, constants, existsSync } from 'node:fs'
import Database from 'better-sqlite3'
import { faults } from '../faults.js'
import type { SqliteSettings } from './url.js'

export type FileSettings = SqliteSettings & { file: string }
type Statement = Database.Statement<unknown[], unknown>

const MOST_STATEMENTS = 500

/** One connection to the file. It opens when it is first used, and again after a fault. */
export class Handle {
  /** Set while a transaction is meant to be open. */
  transacting = false
  /** The files could not be written when it opened, and SQLite will not look again. */
  forbidden = false
  private connection?: Database.Database
  private closed = false
  private readonly statements = new Map<string, Statement>()

  constructor(private readonly settings: FileSettings) {}

  get db(): Database.Database {
    if (this.closed) throw faults.closed()
    // After some errors SQLite rolls back by itself, and each further statement would then commit on its own.
    if (this.transacting && !this.connection?.inTransaction) throw faults.aborted()
    if (!this.connection) {
      this.connection = connect(this.settings)
      this.forbidden = !this.settings.readonly && !mayWrite(this.settings.file)
    }
    return this.connection
  }

  prepare(text: string): Statement {
    const { db, statements } = this
    const cached = statements.get(text)
    // It is busy when a predicate runs the very query that called it.
    if (cached && !cached.busy) return cached
    if (statements.size >= MOST_STATEMENTS) statements.delete(statements.keys().next().value!)
    const statement = db.prepare(text)
    statements.set(text, statement)
    return statement
  }

  /** Ends the transaction, if SQLite has not done so already. Never throws. */
  abandon(): void {
    this.transacting = false
    try {
      if (this.connection?.inTransaction) this.connection.exec('ROLLBACK')
    } catch {
      this.disconnect()
    }
  }

  close(): void {
    this.closed = true
    this.disconnect()
  }

  disconnect(): void {
    this.statements.clear()
    this.connection?.close()
    this.connection = undefined
  }
}

function mayWrite(file: string): boolean {
  try {
    for (const path of [file, `${file}-wal`, `${file}-shm`].filter(existsSync))
      accessSync(path, constants.W_OK)
    return true
  } catch {
    return false
  }
}

function connect({ file, readonly, synchronous, maxBytes }: FileSettings): Database.Database {
  let db: Database.Database
  try {
    db = new Database(file, { timeout: 0, readonly, fileMustExist: true })
  } catch (error) {
    throw faults.unavailable(file, error)
  }
  try {
    db.pragma(`synchronous = ${synchronous}`)
    // On macOS a plain fsync leaves the data in the drive's cache.
    db.pragma(`fullfsync = ${synchronous === 'full'}`)
    db.pragma(`journal_size_limit = ${64 * 1024 * 1024}`)
    if (maxBytes) {
      db.pragma(
        `max_page_count = ${Math.ceil(maxBytes / (db.pragma('page_size', { simple: true }) as number))}`,
      )
    }
    return db
  } catch (error) {
    db.close()
    throw error
  }
}
