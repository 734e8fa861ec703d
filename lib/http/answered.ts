import type { Request, Response } from 'express'
import type { Log } from './host.js'

const ANSWERED = Symbol.for('waypost.answered')
type Tracked = Response & { [ANSWERED]?: true }
type Sender = (this: Response, ...args: unknown[]) => unknown

const SENDERS = ['send', 'json', 'jsonp', 'sendStatus', 'redirect', 'render', 'sendFile', 'download'] as const

/** True once a response is sent or on its way. Rendering, files and pipes write their first byte only later. */
export function isAnswered(response: Tracked): boolean {
  // Once the client has gone, Node ends a response without ever sending its headers.
  return (
    response[ANSWERED] === true ||
    response.headersSent ||
    response.writableEnded ||
    response.listenerCount('unpipe') > 0
  )
}

export function markAnswered(response: Tracked): void {
  response[ANSWERED] = true
}

/**
 * Wraps Express' sending methods, on a response or on their prototype. Those that answer later are noticed at
 * once, and a second answer is logged: from a callback, the error that Express throws would end the process.
 */
export function watchAnswers(target: Response, log: (request: Request) => Log): void {
  const methods = target as unknown as Record<string, Sender | undefined>
  for (const name of SENDERS) {
    const send = methods[name]
    if (!send) continue
    const rendersOnly = (args: unknown[]): boolean => name === 'render' && typeof args.at(-1) === 'function'
    const answersLater = name === 'render' || name === 'sendFile' || name === 'download'
    methods[name] = function (...args) {
      if (rendersOnly(args)) return send.apply(this, args)
      if (this.headersSent) {
        warnOfSecondAnswer(log(this.req), name)
        return this
      }
      const result = send.apply(this, args)
      if (answersLater) markAnswered(this)
      return result
    }
  }
}

export function warnOfSecondAnswer(log: Log, call: string): void {
  log.warn({ code: 'RESPONSE_ALREADY_SENT' }, `${call}() was ignored: this request has been answered already`)
}
