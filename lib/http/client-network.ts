import type { Request } from 'express'
import ipaddr from 'ipaddr.js'

/** Who a request counts as: its IPv4 address, or its IPv6 /56, since one subscriber has all of those addresses. */
export function clientNetwork({ ip = '' }: Request): string {
  // Some proxies forward the port too.
  const text = /^\[(.+)\](?::\d+)?$|^([\d.]+):\d+$/.exec(ip)?.slice(1).find(Boolean) ?? ip
  if (!ipaddr.isValid(text)) return text
  const address = ipaddr.process(text)
  return address.kind() === 'ipv4'
    ? address.toString()
    : `${Buffer.from(address.toByteArray()).toString('hex', 0, 7)}/56`
}
