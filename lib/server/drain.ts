import type { Server, ServerResponse } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import { onceOver } from '../http/once-over.js'

const LATEST = Symbol('latest response')
type TrackedSocket = Socket & { [LATEST]?: ServerResponse | null }

// How long a kept-alive client gets to send a request that may be on its way already.
const IDLE_GRACE = 150
const POLL = 15

/** Knows what an app has open, so that it can stop without dropping a request. */
export class Drain {
  closing = false
  readonly #servers = new Set<Server>()
  readonly #sockets = new Set<TrackedSocket>()
  /** Responses on servers that are not ours, where the app is mounted or under test. */
  readonly #guests = new Set<ServerResponse>()

  watchServer(server: Server): void {
    this.#servers.add(server)
    server.on('close', () => this.#servers.delete(server))
    server.on('connection', (socket: TrackedSocket) => {
      socket[LATEST] = null
      this.#sockets.add(socket)
      socket.on('close', () => this.#sockets.delete(socket))
    })
  }

  watchResponse(response: ServerResponse): void {
    const socket: TrackedSocket = response.req.socket
    if (this.#sockets.has(socket)) {
      socket[LATEST] = response
      if (this.closing) response.shouldKeepAlive = false
    } else {
      this.#guests.add(response)
      onceOver(response, () => this.#guests.delete(response))
    }
  }

  /** Stops accepting, lets open requests finish, and ends event streams. Gives the number that it had to cut off. */
  async close(timeLimit: number): Promise<number> {
    this.closing = true
    const start = performance.now()
    const servers = [...this.#servers]
    // http's own close() would also drop idle connections at once, and with them any request still in transit.
    for (const server of servers) if (server.listening) NetServer.prototype.close.call(server)

    while (this.#sockets.size + this.#guests.size > 0 && performance.now() - start < timeLimit) {
      for (const response of this.#open()) windUp(response)
      if (performance.now() - start >= IDLE_GRACE) this.#closeIdle()
      await delay(POLL)
    }
    const cut = this.#open()
    for (const open of [...cut, ...this.#sockets]) open.destroy()
    for (const server of servers) server.close(() => {})
    return cut.length
  }

  #open(): ServerResponse[] {
    const latest = [...this.#sockets].flatMap((socket) => socket[LATEST] ?? [])
    return [...latest, ...this.#guests].filter((response) => !response.writableFinished)
  }

  #closeIdle(): void {
    // Node counts a response as done when it has ended, even if a slow reader has yet to take its last bytes.
    if (!this.#open().some((response) => response.writableEnded)) {
      for (const server of this.#servers) server.closeIdleConnections()
    }
    // Node counts a connection that has sent nothing as busy, and browsers open those ahead of need.
    for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy()
  }
}

function windUp(response: ServerResponse): void {
  if (!response.headersSent) return void (response.shouldKeepAlive = false)
  const type = response.getHeader('content-type') ?? response.req.headers.accept
  if (String(type).startsWith('text/event-stream') && !response.writableEnded) response.end()
}
