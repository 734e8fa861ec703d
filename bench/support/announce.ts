import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'

/** Prints the server's port, which is what `startServer` waits for. */
export function announce(server: Server): void {
  if (server.listening) console.log(String((server.address() as AddressInfo).port))
  else server.once('listening', () => announce(server))
}
