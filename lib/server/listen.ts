import { createServer, IncomingMessage, ServerResponse, type RequestListener, type Server } from 'node:http'
import type { Express, Request, Response } from 'express'
import type { Limits } from '../http/limits.js'
import type { Settings } from './config.js'

// Proxies and load balancers commonly reuse an idle connection for 60 s. If the server closes it first, as Node
// does after 5 s, a request that is sent just then gets a 502.
const KEEP_ALIVE = 75_000

/**
 * Makes servers whose requests and responses are born with the app's prototypes. Express otherwise swaps
 * the prototype of both on every request, which costs five sixths of a plain route's speed.
 */
export function serverFactory(app: Express, limits: Limits): (listener: RequestListener) => Server {
  class AppRequest extends IncomingMessage {}
  class AppResponse<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
  app.request = takeOver(AppRequest.prototype, app.request) as Request
  app.response = takeOver(AppResponse.prototype, app.response) as Response
  const headersTimeout = Math.min(limits.headersTime, limits.requestTime)
  const options = {
    IncomingMessage: AppRequest,
    ServerResponse: AppResponse,
    headersTimeout,
    keepAliveTimeout: KEEP_ALIVE,
    requestTimeout: limits.requestTime,
    // Node looks for overdue requests only this often, and by default that is every 30 s.
    connectionsCheckingInterval: Math.min(1000, Math.ceil(headersTimeout / 4)),
  }
  return (listener) => createServer(options, listener)
}

function takeOver(prototype: object, original: object): object {
  Object.setPrototypeOf(prototype, Object.getPrototypeOf(original) as object)
  return Object.defineProperties(prototype, Object.getOwnPropertyDescriptors(original))
}

/** The arguments of `listen`, with the configured port and host where the caller gave none. */
export function listenArguments(args: unknown[], { port, host }: Settings): unknown[] {
  const callbacks = args.filter((argument) => typeof argument === 'function')
  const [first = port, second, third] = args.filter((argument) => typeof argument !== 'function')
  if (typeof first === 'number' || (typeof first === 'string' && /^\d+$/.test(first))) {
    const [given, backlog] = typeof second === 'string' ? [second, third] : [undefined, second ?? third]
    return [{ port: Number(first), host: given ?? host, backlog }, ...callbacks]
  }
  const hasPort = typeof first === 'object' && first !== null && 'port' in first
  return hasPort ? [{ ...first, host: (first as { host?: string }).host ?? host }, ...callbacks] : args
}
