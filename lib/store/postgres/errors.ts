import pg from 'pg'
import { TooLargeError } from '../../query/errors.js'
import { WaypostError } from '../../support/errors.js'
import { faults, MissingTable, StoreFault, UniqueViolation } from '../faults.js'
import type { PostgresSettings } from './url.js'

// Connection failures, bad credentials, no such database, too many connections, and a server stopping or starting.
const UNAVAILABLE = /^(08|28|3D000|53300|57P|25P03)/

/** For what pg itself throws: anything but the server's answer to a statement is a broken connection. */
export function translate(error: unknown, { location, timeout }: PostgresSettings): Error {
  if (error instanceof WaypostError) return error
  if (!(error instanceof pg.DatabaseError) || UNAVAILABLE.test(error.code ?? '')) {
    // A host with several addresses fails with an AggregateError, which has no message.
    return faults.unavailable(location, error instanceof AggregateError ? error.errors[0] : error)
  }
  switch (error.code) {
    case '23505':
      return new UniqueViolation(error.message)
    case '42P01':
      return new MissingTable(error)
    case '55P03':
    case '40P01':
      return faults.locked(timeout, error)
    case '53100':
      return faults.full(error)
    case '25006':
    case '42501':
      return faults.readOnly(error)
    case 'XX001':
    case 'XX002':
      return faults.corrupt(location, error)
    case '25P02':
      return faults.aborted(error)
    case '54000':
      return new TooLargeError(`This is more than PostgreSQL can index: ${error.message}.`)
    default:
      return faults.failed(error)
  }
}

export function isUnavailable(error: unknown): boolean {
  return error instanceof StoreFault && error.code === 'STORE_UNAVAILABLE'
}
