import type { Server } from 'node:http'
import type { Request } from 'express'

const apps = new WeakMap<Server, object>()

/** Notes that a server hands each request straight to this app. */
export function servesDirectly(server: Server, app: object): void {
  apps.set(server, app)
}

/** Whether nothing in this process saw the request before the app that has it now. */
export function isServedDirectly({ socket, app }: Request): boolean {
  const { server } = socket as { server?: Server }
  return server !== undefined && (apps.get(server) ?? server.listeners('request')[0]) === app
}
