import type { Request, Response } from 'express'
import type { Log } from './host.js'

const ANSWERED = Symbol.for('waypost.answered')
type Tracked = Response & { [ANSWERED]?: boolean }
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

/** Whether an answer is being prepared, of which nothing has been sent yet. */
export function isPending(response: Tracked): boolean {
  return response[ANSWERED] === true && !response.headersSent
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
    if (send) methods[name] = watched(name, send, log)
  }
}

function watched(name: string, send: Sender, log: (request: Request) => Log): Sender {
  const answersLater = name === 'render' || name === 'sendFile' || name === 'download'
  return function (...args) {
    const rendersOnly = name === 'render' && typeof args.at(-1) === 'function'
    if (rendersOnly) return send.apply(this, args)
    if (this.headersSent) {
      warnOfSecondAnswer(log(this.req), name)
      return this
    }
    return answersLater ? sendLater(this, send, args) : send.apply(this, args)
  }
}

/** If the sending fails before its first byte, whoever hears of that is free to answer instead. */
function sendLater(response: Tracked, send: Sender, args: unknown[]): unknown {
  const callback = args.at(-1)
  function report(error?: unknown): void {
    if (error) response[ANSWERED] = false
    ;(callback as typeof report)(error)
  }
  markAnswered(response)
  try {
    return send.apply(response, typeof callback === 'function' ? args.with(-1, report) : args)
  } catch (reason) {
    response[ANSWERED] = false
    throw reason
  }
}

export function warnOfSecondAnswer(log: Log, call: string): void {
  log.warn({ code: 'RESPONSE_ALREADY_SENT' }, `${call}() was ignored: this request has been answered already`)
}
