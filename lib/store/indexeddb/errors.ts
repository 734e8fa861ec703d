import { WaypostError } from '../../support/errors.js'
import { unsupportedFormat } from '../errors.js'
import { faults, StoreFault } from '../faults.js'
import { FORMAT } from './format.js'

/** The coded error for what IndexedDB or Web Locks threw. */
export function translate(error: unknown, location: string): Error {
  if (error instanceof WaypostError) return error
  switch ((error as DOMException | null)?.name) {
    case 'QuotaExceededError':
      return faults.full(error)
    case 'VersionError':
      return unsupportedFormat(location, 'a newer format', FORMAT)
    case 'NotFoundError':
    case 'NotReadableError':
    case 'SyntaxError':
      return faults.corrupt(location, error)
    default:
      return faults.unavailable(location, error)
  }
}

export function blocked(location: string, timeout: number): StoreFault {
  return new StoreFault(
    'STORE_BLOCKED',
    `${location} did not open in ${timeout} ms, as another tab is holding up its upgrade or deletion. Close the site's other tabs.`,
  )
}

export function unsupported(): StoreFault {
  return new StoreFault(
    'STORE_UNAVAILABLE',
    "The indexeddb store needs a browser with IndexedDB and Web Locks, on a page from HTTPS or localhost. Elsewhere use 'memory:'.",
  )
}
