import type { Request } from 'express'
import { bodyKindOf, isBodyTaken } from '../http/body/body-kind.js'
import { badMethod, isFormPost, OVERRIDES, requestedMethod } from '../http/body/method-override.js'
import type { RequestBody } from '../http/body/request-body.js'
import { isCrossOrigin } from '../http/cross-site.js'
import { markUntrusted } from '../support/untrusted.js'
import type { Endpoint } from './endpoints.js'

// What body-parser and multer call their middleware.
const PARSERS = new Set(['jsonParser', 'rawParser', 'textParser', 'urlencodedParser', 'multerMiddleware'])

/** The endpoint that the request would reach with this verb. */
export type Lookup = (method: string) => Endpoint | undefined

/** Parses the body if it is for a Route, and gives a form the verb that its `_method` names. */
export async function takeIn(request: Request, body: RequestBody, lookup: Lookup): Promise<void> {
  const endpoint = lookup(request.method)
  const isForm = isFormPost(request)
  // Only the body can tell whether a form is meant for one of the path's other verbs.
  const mayOverride =
    isForm &&
    endpoint?.record.kind !== 'route' &&
    OVERRIDES.some((verb) => lookup(verb)?.record.kind === 'route')
  if (!mayOverride && endpoint?.record.kind !== 'route') return

  const parses = (mayOverride || wantsBody(endpoint)) && bodyKindOf(request) && !isBodyTaken(request)
  if (parses) await body.parse()
  else markUntrusted(request.body)
  if (!isForm) return

  const method = requestedMethod(request)
  if (method !== 'POST' && !OVERRIDES.includes(method)) throw badMethod(method)
  if (parses) delete request.body._method
  request.method = method
}

/**
 * The same for a map in someone else's app, which keeps all that may be its own: a request that the map may
 * pass on stays unread, and so does a multipart body.
 */
export async function takeInAsGuest(request: Request, body: RequestBody, lookup: Lookup): Promise<void> {
  const kind = bodyKindOf(request)
  const isText = kind === 'json' || kind === 'urlencoded'
  if (isText && wantsBody(lookup(request.method)) && !isBodyTaken(request)) await body.parse()

  const method = isFormPost(request) ? requestedMethod(request) : 'POST'
  // The host may have no CSRF protection, and count on no other site's form being able to send a DELETE.
  if (OVERRIDES.includes(method) && lookup(method)?.record.kind === 'route' && !isCrossOrigin(request))
    request.method = method
  if (lookup(request.method)?.record.kind === 'route') markUntrusted(request.body)
}

function wantsBody(endpoint: Endpoint | undefined): boolean {
  return (
    endpoint?.record.kind === 'route' &&
    endpoint.Class.parseBody !== false &&
    !endpoint.record.use.some(({ name }) => PARSERS.has(name))
  )
}
