import { messageOf, WaypostError } from '../support/errors.js'

/** The database itself is in trouble, whatever was asked of it. Answers 503. */
export class StoreFault extends WaypostError {
  constructor(code: string, detail: string, cause?: unknown) {
    super(code, cause === undefined ? detail : `${detail} (${messageOf(cause)})`, { status: 503, cause })
  }
}

/** A statement named a table that another process has dropped. */
export class MissingTable extends StoreFault {
  constructor(cause: unknown) {
    super('STORE_TABLE_MISSING', 'A table of the database is gone. Restore it from a backup.', cause)
  }
}

/** Never reaches a caller: whoever ran the statement knows the index, and throws a ConflictError. */
export class UniqueViolation extends Error {}

export const faults = {
  locked: (timeout: number, cause?: unknown): StoreFault =>
    new StoreFault(
      'STORE_LOCKED',
      `The database stayed locked for ${timeout} ms. Look for a long transaction here or in another process, or raise 'timeout' in the database URL.`,
      cause,
    ),
  full: (cause: unknown): StoreFault =>
    new StoreFault('STORE_FULL', 'The database cannot grow. Free some space, or raise its limit.', cause),
  readOnly: (cause: unknown): StoreFault =>
    new StoreFault(
      'STORE_READ_ONLY',
      'The database may not be written. Check its permissions, and that it is not a replica.',
      cause,
    ),
  corrupt: (location: string, cause: unknown): StoreFault =>
    new StoreFault(
      'STORE_CORRUPT',
      `${location} is damaged, or is not a database. Restore it from a backup.`,
      cause,
    ),
  unavailable: (location: string, cause: unknown): StoreFault =>
    new StoreFault(
      'STORE_UNAVAILABLE',
      `Cannot use the database at ${location}. Check the URL, and that the database is there and open to this user.`,
      cause,
    ),
  failed: (cause: unknown): StoreFault =>
    new StoreFault('STORE_FAILED', 'The database refused a statement.', cause),
  aborted: (cause?: unknown): StoreFault =>
    new StoreFault(
      'STORE_TRANSACTION_ABORTED',
      'The database undid this transaction after an earlier failure. Run it again from the start.',
      cause,
    ),
  closed: (): StoreFault =>
    new StoreFault('STORE_CLOSED', 'The database has been closed. Open it again to use it.'),
}
