import type { IncomingMessage } from 'node:http'
import type { Request } from 'express'
import ipaddr from 'ipaddr.js'

const LOCAL_NAME = /^(([\w-]+\.)*localhost\.?|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i
// Private ones too, since that is where a container sees its own machine's browser.
const NEARBY = ['loopback', 'private', 'uniqueLocal', 'linkLocal']

export function isDevelopment({ app }: Request): boolean {
  return app.get('env') === 'development'
}

/** Any site can point a name of its own at this machine, and a proxy or tunnel may bring a visitor from anywhere. */
export function isLocal(request: IncomingMessage): boolean {
  const { headers, socket } = request
  const names = [headers.host ?? '', ...relayed(request, 'host', ['x-forwarded-host'])]
  const visitors = relayed(request, 'for', ['x-forwarded-for', 'x-real-ip'])
  const addresses = [socket.remoteAddress || [], visitors.map(withoutPort)].flat()
  return names.every((name) => LOCAL_NAME.test(name)) && addresses.every(isNearby)
}

/** What proxies say in a field of `Forwarded`, or in its older forms. It can only refuse, so it needs no trust. */
function relayed({ headers }: IncomingMessage, field: string, olderHeaders: string[]): string[] {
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
