import type { Request } from 'express'
import ipaddr from 'ipaddr.js'
import { isCrossOrigin } from '../../http/cross-site.js'
import { WaypostError } from '../../support/errors.js'

const LOCAL_NAME = /^(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i
// Private ones too, since that is where a container sees its own machine's browser.
const NEARBY = ['loopback', 'private', 'uniqueLocal', 'linkLocal']

export function isDevelopment({ app }: Request): boolean {
  return app.get('env') === 'development'
}

/** Why this request may not see an app's insides, if it may not. */
export function refusalOf(request: Request): WaypostError | undefined {
  if (isDevelopment(request) && !isLocal(request)) {
    const detail = 'In development the route viewer answers only at localhost. Open it by that name.'
    return new WaypostError('VIEWER_NOT_LOCAL', detail, { status: 403 })
  }
  // A link from elsewhere is harmless: the page that holds it never sees the answer.
  if (isCrossOrigin(request) && request.headers['sec-fetch-dest'] !== 'document') {
    const detail = 'A page of another origin cannot load the route viewer. Open it in a tab of its own.'
    return new WaypostError('VIEWER_CROSS_ORIGIN', detail, { status: 403 })
  }
  return undefined
}

/** Any site can point a name of its own at this machine, and a tunnel passes on the name that it was asked for. */
function isLocal({ headers, socket }: Request): boolean {
  const { host = '', 'x-forwarded-host': forwarded = host } = headers
  const peer = socket.remoteAddress
  const isNearby = !peer || (ipaddr.isValid(peer) && NEARBY.includes(ipaddr.process(peer).range()))
  return isNearby && LOCAL_NAME.test(host) && LOCAL_NAME.test(String(forwarded))
}
