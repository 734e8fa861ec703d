import type { ServerResponse } from 'node:http'
import type { Socket } from 'node:net'

const waiting = new WeakMap<Socket, Set<() => void>>()

export function isOver(response: ServerResponse): boolean {
  return response.closed || response.req.socket.destroyed
}

/** Calls `listener` when a response has been sent or its connection has closed, whichever comes first. */
export function onceOver(response: ServerResponse, listener: () => void): void {
  if (isOver(response)) return listener()
  // A pipelined response has no socket until its turn, and Node never closes one whose turn does not come.
  const queue = response.socket ? undefined : queueOf(response.req.socket)
  function end(): void {
    queue?.delete(end)
    response.off('close', end)
    listener()
  }
  queue?.add(end)
  response.on('close', end)
}

function queueOf(socket: Socket): Set<() => void> {
  if (!waiting.has(socket)) {
    waiting.set(socket, new Set())
    socket.once('close', () => waiting.get(socket)!.forEach((end) => end()))
  }
  return waiting.get(socket)!
}
