import { AsyncResource } from 'node:async_hooks'
import { IncomingMessage, ServerResponse, type IncomingHttpHeaders, type Server } from 'node:http'
import type { Socket } from 'node:net'
import { Writable } from 'node:stream'
import type { TLSSocket } from 'node:tls'
import type { Request } from 'express'

const PURPOSE = Symbol.for('waypost.inner')

/** The async context that this module was loaded in, which is no request's. */
const AT_START = new AsyncResource('waypost.start')

/** Says why a request was made within the process. Nothing that a client sends can give a request one. */
export interface Purpose {
  /** The client's request has been counted once already, and this only repeats it. */
  repeated: boolean
}

export interface InnerAnswer {
  status: number
  body: string
}

// They speak of the outer request's own body and answer.
const LEFT_OUT = /^(accept|accept-encoding|content-.*|transfer-encoding|expect|upgrade|range|if-.*)$/

// prettier-ignore
const PEER = ['remoteAddress', 'remotePort', 'remoteFamily', 'localAddress', 'localPort', 'encrypted', 'authorized', 'server'] as const

export function purposeOf(request: object): Purpose | undefined {
  return (request as { [PURPOSE]?: Purpose })[PURPOSE]
}

/**
 * Answers a GET of `url` as if the sender of `outer` had made it. It enters at the server, so that it passes all
 * that stands before this app too. An answer that is cut off, or takes longer than `timeLimit`, is a 503.
 */
export function innerGet(
  outer: Request,
  { url, accept, purpose, timeLimit }: { url: string; accept: string; purpose: Purpose; timeLimit: number },
): Promise<InnerAnswer> {
  const socket = new InnerSocket(outer.socket) as unknown as Socket & { server?: Server }
  // The server's own classes, if it has any, spare Express a change of prototypes.
  const isHttp1 = outer instanceof IncomingMessage
  const Incoming = (isHttp1 ? outer.constructor : IncomingMessage) as typeof IncomingMessage
  const Outgoing = (isHttp1 ? outer.res!.constructor : ServerResponse) as typeof ServerResponse

  const request = new Incoming(socket)
  const version = { httpVersion: '1.1', httpVersionMajor: 1, httpVersionMinor: 1 }
  Object.assign(request, version, { method: 'GET', url, complete: true, [PURPOSE]: purpose })
  copyHeaders(outer, request, accept)
  request.push(null)
  const response = new Outgoing(request)
  const chunks = capture(response)
  response.assignSocket(socket)

  return new Promise((resolve) => {
    const timer = timeLimit > 0 ? setTimeout(() => socket.destroy(), timeLimit).unref() : undefined
    response.on('finish', () => socket.destroy())
    response.on('close', () => {
      clearTimeout(timer)
      // As the server does. Unread, it would never emit the 'close' that middleware may clear up on.
      request.resume()
      const body =
        chunks.length === 1
          ? String(chunks[0])
          : Buffer.concat(chunks.map((chunk) => Buffer.from(chunk))).toString()
      resolve(response.writableEnded ? { status: response.statusCode, body } : { status: 503, body: '' })
    })
    inFreshContext(() => {
      if (socket.server) socket.server.emit('request', request, response)
      else outermost(outer.app)(request as never, response as never)
    })
  })
}

/** The caller's context may be that of another user's write, with that user in an AsyncLocalStorage. */
function inFreshContext(work: () => void): void {
  // A resource of its own, since `enterWith` leaves its value on the current one.
  AT_START.runInAsyncScope(() => new AsyncResource('waypost.inner').runInAsyncScope(work))
}

/** Has the address of the client's connection, and drops what is written to it. */
class InnerSocket extends Writable {
  readonly readable = true

  constructor(private readonly real: Socket) {
    super({ decodeStrings: false, write: (_chunk, _encoding, done) => done() })
    for (const name of PEER) (this as Record<string, unknown>)[name] = (real as never)[name]
    this.on('error', () => {})
  }

  getPeerCertificate(detailed?: boolean): unknown {
    return (this.real as Partial<TLSSocket>).getPeerCertificate?.(detailed)
  }

  setTimeout(): this {
    return this
  }

  setNoDelay(): this {
    return this
  }

  setKeepAlive(): this {
    return this
  }
}

/** From the raw list, since middleware may have edited `headers` on the outer request's way. */
function copyHeaders({ rawHeaders }: Request, request: IncomingMessage, accept: string): void {
  const headers: IncomingHttpHeaders = { accept }
  const distinct: Record<string, string[]> = Object.assign(Object.create(null), { accept: [accept] })
  request.rawHeaders = ['Accept', accept]
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const [given, value] = [rawHeaders[index]!, rawHeaders[index + 1]!]
    const name = given === ':authority' ? 'host' : given.toLowerCase()
    if (LEFT_OUT.test(name)) continue
    request.rawHeaders.push(given, value)
    const values = (distinct[name] ??= [])
    values.push(value)
    headers[name] = values.join(name === 'cookie' ? '; ' : ', ')
  }
  request.headers = headers
  request.headersDistinct = distinct
}

/** Below any middleware that wraps these methods, so that it sees what a client would. */
function capture(response: ServerResponse): (string | Buffer)[] {
  const chunks: (string | Buffer)[] = []
  for (const name of ['write', 'end'] as const)
    response[name] = copying((response[name] as Send).bind(response), chunks) as never
  return chunks
}

type Send = (...args: unknown[]) => unknown

function copying(send: Send, chunks: (string | Buffer)[]): Send {
  return (...args) => {
    const [chunk] = args
    if (typeof chunk === 'string' || chunk instanceof Uint8Array)
      chunks.push(typeof chunk === 'string' ? chunk : Buffer.from(chunk))
    return send(...args)
  }
}

function outermost(app: Request['app']): Request['app'] {
  const { parent } = app as { parent?: Request['app'] }
  return parent ? outermost(parent) : app
}
