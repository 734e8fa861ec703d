import { once } from 'node:events'
import type { AddressInfo, Server } from 'node:net'
import { messageOf, WaypostError } from '../../support/errors.js'

export interface Address {
  port?: number
  host?: string
}

const LOCAL = ['127.0.0.1', '0.0.0.0', '::']

/** Waits for a server that was told to listen, and gives its URL. */
export async function urlWhenListening(server: Server, { port, host }: Address): Promise<string> {
  try {
    await once(server, 'listening')
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'EADDRINUSE') {
      const detail = `Port ${port} is taken by another program. Stop that one, or choose another port with --port or PORT.`
      throw new WaypostError('CLI_PORT_TAKEN', detail, { cause })
    }
    const detail = `Cannot listen on ${host ?? 'port'} ${port}: ${messageOf(cause)}. Choose an address of this machine with --host, and a port from 1024 with --port.`
    throw new WaypostError('CLI_CANNOT_LISTEN', detail, { cause })
  }
  const { address, family, port: given } = server.address() as AddressInfo
  return `http://${LOCAL.includes(address) ? 'localhost' : family === 'IPv6' ? `[${address}]` : address}:${given}`
}
