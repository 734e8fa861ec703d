import type { Request } from 'express'
import { WaypostError } from '../../support/errors.js'
import { isPlainObject } from '../../support/plain-object.js'
import { bodyKindOf } from './body-kind.js'

/** The verbs that a form cannot send by itself. */
export const OVERRIDES = ['PUT', 'PATCH', 'DELETE']

export function isFormPost(request: Request): boolean {
  const kind = request.method === 'POST' && bodyKindOf(request)
  return kind === 'urlencoded' || kind === 'multipart'
}

/** What a parsed form's `_method` asks for, in capitals, or else POST. */
export function requestedMethod({ body }: Request): string {
  // The last one, so that a button can overrule the form's hidden field.
  const given: unknown = isPlainObject(body) ? [body._method].flat().at(-1) : undefined
  if (given === undefined || given === '') return 'POST'
  return (typeof given === 'string' ? given : JSON.stringify(given)).toUpperCase()
}

export function badMethod(method: string): WaypostError {
  const detail = `_method cannot be '${method.slice(0, 20)}'. Choose from: ${OVERRIDES.join(', ')}.`
  return new WaypostError('REQUEST_BAD_METHOD', detail, { status: 400 })
}
