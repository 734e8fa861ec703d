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

/** Any site can point a name of its own at this machine, and a proxy or tunnel may bring a visitor from anywhere. */
function isLocal(request: Request): boolean {
  const { headers, socket } = request
  const names = [headers.host ?? '', ...relayed(request, 'host', ['x-forwarded-host'])]
  const visitors = relayed(request, 'for', ['x-forwarded-for', 'x-real-ip'])
  const addresses = [socket.remoteAddress || [], visitors.map(withoutPort)].flat()
  return names.every((name) => LOCAL_NAME.test(name)) && addresses.every(isNearby)
}

/** What proxies say in a field of `Forwarded`, or in its older forms. It can only refuse, so it needs no trust. */
function relayed({ headers }: Request, field: string, olderHeaders: string[]): string[] {
  const pairs = headers.forwarded?.matchAll(new RegExp(`(?:^|[;,\\s])${field}="?([^";,]*)`, 'gi')) ?? []
  const lists = olderHeaders.flatMap((name) => headers[name] ?? []).flatMap((list) => list.split(','))
  return [...Array.from(pairs, ([, value]) => value!), ...lists].map((value) => value.trim())
}

function withoutPort(address: string): string {
  return address.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2')
}

function isNearby(address: string): boolean {
  return ipaddr.isValid(address) && NEARBY.includes(ipaddr.process(address).range())
}
