import type { InitializeHook, ResolveHook } from 'node:module'
import type { MessagePort } from 'node:worker_threads'

// These run in Node's loader thread, and tell the main one about each file that is imported.
let port: MessagePort

export const initialize: InitializeHook<MessagePort> = (given) => {
  port = given
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const resolved = await next(specifier, context)
  if (resolved.url.startsWith('file:')) port.postMessage(resolved.url)
  return resolved
}
