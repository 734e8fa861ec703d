import { request as send, type IncomingMessage, type ServerResponse } from 'node:http'
import { pipeline } from 'node:stream'
import { VISITOR_HEADER } from './messages.js'

interface Passage {
  port: number
  /** Markup to add to the end of a page. */
  pageEnding?: string
  /** Called if the app went away before it answered. */
  onFailure(): void
}

/** Passes a request to the app's process, and its answer back as it comes. */
export function forward(
  request: IncomingMessage,
  response: ServerResponse,
  { port, pageEnding, onFailure }: Passage,
): void {
  const headers = {
    ...request.headers,
    connection: 'close',
    [VISITOR_HEADER]: request.socket.remoteAddress ?? '',
  }
  // This server has answered that already.
  delete headers.expect
  if (pageEnding) delete headers['accept-encoding']
  const { method, url: path } = request
  const outgoing = send({ host: '127.0.0.1', port, method, path, headers, agent: false, setHost: false })
  outgoing.on('response', (answer) => relay(answer, response, isPage(answer) ? pageEnding : undefined))
  outgoing.on('error', () => response.headersSent || response.destroyed || onFailure())
  // The app may answer before it has read the body, which must then still be taken off the connection.
  outgoing.on('close', () => request.unpipe(outgoing).resume())
  response.on('close', () => outgoing.destroy())
  request.pipe(outgoing)
}

function relay(answer: IncomingMessage, response: ServerResponse, ending: string | undefined): void {
  const { connection, 'keep-alive': keepAlive, 'transfer-encoding': encoding, ...headers } = answer.headers
  if (ending) {
    // A page from the browser's cache would be for ever out of date, and reload without end.
    for (const name of ['content-length', 'etag', 'last-modified']) delete headers[name]
    headers['cache-control'] = 'no-store'
  }
  response.writeHead(answer.statusCode!, answer.statusMessage, headers).flushHeaders()
  pipeline(ending ? followedBy(answer, ending) : answer, response, () => {})
}

async function* followedBy(body: AsyncIterable<Buffer>, ending: string): AsyncIterable<Buffer | string> {
  yield* body
  yield ending
}

function isPage({ statusCode, headers }: IncomingMessage): boolean {
  const isWhole = ![204, 206, 304].includes(statusCode!) && !headers['content-encoding']
  return isWhole && !headers['content-disposition'] && /^text\/html/i.test(headers['content-type'] ?? '')
}
