import { IncomingMessage, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'

type Method = (this: ServerResponse, ...args: unknown[]) => unknown

/** Node's step that turns the status line and the headers into text. */
interface Internals {
  _storeHeader(statusLine: string, headers: unknown): void
  _header?: string
}

export interface FixedHeaders {
  /** Sets the headers in the ordinary way. */
  set(response: ServerResponse): void
  /** Has them written behind the status line as one ready-made string, which saves a twentieth of a small request. */
  defer(response: ServerResponse): void
}

const BY_NAME = ['setHeader', 'appendHeader', 'getHeader', 'hasHeader', 'removeHeader']
const ALL_AT_ONCE = ['getHeaders', 'getHeaderNames', 'getRawHeaderNames']

/**
 * Headers that every response gets. Code that touches a deferred one has them all set in the ordinary way first,
 * so it cannot tell the difference. `prototype` is that of the responses, and `headers` has lower-case names.
 */
export function fixedHeaders(headers: ReadonlyMap<string, string>, prototype: ServerResponse): FixedHeaders {
  // Through a Buffer, which makes the string flat.
  const text = Buffer.from(
    [...headers].map(([name, value]) => `${name}: ${value}\r\n`).join(''),
    'latin1',
  ).toString('latin1')
  const storeHeader = internalsOf(ServerResponse.prototype)._storeHeader

  function storeWithText(this: ServerResponse, statusLine: string, others: unknown): void {
    storeHeader.call(this, statusLine + text, others)
  }
  function set(response: ServerResponse): void {
    for (const [name, value] of headers) ServerResponse.prototype.setHeader.call(response, name, value)
  }
  function defer(response: ServerResponse): void {
    internalsOf(response)._storeHeader = storeWithText
  }
  function setBefore(name: string, touches: (args: unknown[]) => boolean): void {
    const methods = prototype as unknown as Record<string, Method>
    const method = methods[name]!
    methods[name] = function (...args) {
      if (internalsOf(this)._storeHeader === storeWithText && touches(args) && !this.headersSent) {
        internalsOf(this)._storeHeader = storeHeader
        set(this)
      }
      return method.apply(this, args)
    }
  }

  // The step is not part of Node's documented API, so it is tried before it is relied on.
  const sample = blankResponse()
  defer(sample)
  if (!storeHeader || !internalsOf(sample.writeHead(200))._header?.includes(`OK\r\n${text}`))
    return { set, defer: set }

  for (const name of BY_NAME) setBefore(name, ([header]) => headers.has(String(header).toLowerCase()))
  for (const name of ALL_AT_ONCE) setBefore(name, () => true)
  setBefore('writeHead', (args) => args.length > 1)
  return { set, defer }
}

/** A response that belongs to no connection. */
export function blankResponse(): ServerResponse {
  return new ServerResponse(new IncomingMessage(undefined as unknown as Socket))
}

function internalsOf(response: ServerResponse): Internals {
  return response as unknown as Internals
}
