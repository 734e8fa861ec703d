import type { Request } from 'express'
import { isCrossOrigin } from '../../http/cross-site.js'
import { isDevelopment, isLocal } from '../../http/local-request.js'
import { WaypostError } from '../../support/errors.js'

/** Why this request may not see an app's insides, if it may not. */
export function refusalOf(request: Request): WaypostError | undefined {
  if (isDevelopment(request) && !isLocal(request)) {
    const detail =
      'In development the route viewer answers only at localhost, and not to visitors from afar. Open it by that name.'
    return new WaypostError('VIEWER_NOT_LOCAL', detail, { status: 403 })
  }
  // A link from elsewhere is harmless: the page that holds it never sees the answer.
  if (isCrossOrigin(request) && request.headers['sec-fetch-dest'] !== 'document') {
    const detail = 'A page of another origin cannot load the route viewer. Open it in a tab of its own.'
    return new WaypostError('VIEWER_CROSS_ORIGIN', detail, { status: 403 })
  }
  return undefined
}
