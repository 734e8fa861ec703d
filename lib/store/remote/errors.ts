import { InvalidQueryError, StaleVersionError, TooLargeError } from '../../query/errors.js'
import { ValidationError, type FieldErrors } from '../../query/validation-error.js'
import { WaypostError } from '../../support/errors.js'
import { isPlainObject } from '../../support/plain-object.js'
import type { WireProblem } from './protocol.js'

/** The error that the server raised, as the same class where it has one. */
export function errorOf(problem: WireProblem, collection = ''): WaypostError {
  const { status, code, errors } = problem
  const detail = detailOf(problem)
  if (status === 422 && isPlainObject(errors)) {
    const lists = Object.entries(errors).map(([name, messages]) => [name, [messages].flat()])
    return new ValidationError(Object.fromEntries(lists) as FieldErrors)
  }
  if (code === 'DOCUMENT_STALE') return new StaleVersionError(collection)
  if (code === 'DOCUMENT_TOO_LARGE') return new TooLargeError(detail)
  if (code === 'QUERY_INVALID' || code === 'CRUD_BAD_QUERY' || code === 'CRUD_BAD_CHANGES')
    return new InvalidQueryError(detail)
  // A browser does not tell a script which redirect it was.
  if (status === 0 || (status! >= 300 && status! < 400)) {
    const advice = 'Sign in, or open the database at the address that it leads to.'
    return new WaypostError('CLIENT_REDIRECTED', `The server answered with a redirect. ${advice}`)
  }
  return new WaypostError(typeof code === 'string' ? code : 'CLIENT_REFUSED', detail, {
    status,
    cause: problem,
  })
}

export function detailOf({ detail, status, title }: WireProblem): string {
  return detail ?? `The server answered ${[status, title].filter(Boolean).join(' ')}.`
}

export function unsupported(call: string, advice = 'Give it a Route on the server.'): WaypostError {
  return new WaypostError('CLIENT_UNSUPPORTED', `A remote database has no ${call}. ${advice}`)
}

export function badResponse(path: string, lacks: string): WaypostError {
  const detail = `The answer from ${path} has no ${lacks}. Check the database's URL, and that the map has a Resource there.`
  return new WaypostError('CLIENT_BAD_RESPONSE', detail)
}
