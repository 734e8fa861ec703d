import { WaypostError } from '../../support/errors.js'
import type { Limits } from '../limits.js'

/** The part of a request that is being parsed. */
export type Source = 'body' | 'query string'

export function tooLarge(limits: Limits, limit: 'body' | 'upload'): WaypostError {
  const detail = `The ${limit} is larger than ${limits[limit]} bytes. Send less, or raise limits.${limit}.`
  return new WaypostError('REQUEST_TOO_LARGE', detail, { status: 413 })
}

export function tooMany(
  source: Source,
  limits: Limits,
  limit: 'fields' | 'files' | 'jsonValues',
): WaypostError {
  const things = limit === 'jsonValues' ? 'values' : limit
  const detail = `The ${source} has more than ${limits[limit]} ${things}. Send fewer, or raise limits.${limit}.`
  return new WaypostError('REQUEST_TOO_MANY_VALUES', detail, { status: source === 'body' ? 413 : 400 })
}

export function tooDeep(source: Source, { depth }: Limits): WaypostError {
  const detail = `The ${source} is nested more than ${depth} levels deep. Flatten it, or raise limits.depth.`
  return new WaypostError('REQUEST_TOO_DEEP', detail, { status: 400 })
}

export function malformed(source: Source, fault: string, cause?: unknown): WaypostError {
  return new WaypostError('REQUEST_MALFORMED', `The ${source} ${fault}.`, { status: 400, cause })
}

export function reservedKey(source: Source): WaypostError {
  return malformed(source, "has a key '__proto__', which JavaScript reserves. Rename it")
}

export function cutOff(): WaypostError {
  return new WaypostError('REQUEST_CUT_OFF', 'The connection closed before the whole body had come.', {
    status: 400,
  })
}

/** `what` names a type, charset or encoding, and `instead` those that would do. */
export function unsupported(what: string, instead: string): WaypostError {
  return new WaypostError('REQUEST_UNSUPPORTED_BODY', `The ${what} is not supported. Send ${instead}.`, {
    status: 415,
  })
}
