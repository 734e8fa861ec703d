import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { text as textOf } from 'node:stream/consumers'
import { afterTest } from './app.js'

let addresses = 0

/** What a proxy would forward for one more client. The range is the one set aside for benchmarks. */
export function newAddress() {
  return `198.18.${(++addresses >> 8) & 255}.${addresses & 255}`
}

/** A client with cookies and kept-alive connections. It sends to each of its `servers` in turn, and never retries. */
export class Visitor {
  cookies = new Map()
  #agent = new Agent({ keepAlive: true })
  #sent = 0

  constructor(...servers) {
    this.servers = servers
    afterTest(() => this.leave())
  }

  /** Gives `{ status, headers, text, body }`. A failure has `reusedSocket`: the server had accepted that connection. */
  async send(method, path, { json, body = JSON.stringify(json), headers } = {}) {
    const outgoing = request({
      host: '127.0.0.1',
      port: this.servers[this.#sent++ % this.servers.length].port,
      agent: this.#agent,
      method,
      path,
      headers: {
        accept: 'application/json',
        cookie: [...this.cookies.values()].join('; '),
        'x-forwarded-for': newAddress(),
        ...(json && { 'content-type': 'application/json' }),
        ...headers,
      },
    })
    try {
      const [response] = await once(outgoing.on('error', () => {}).end(body), 'response')
      for (const line of response.headers['set-cookie'] ?? [])
        this.cookies.set(line.split('=')[0], line.split(';')[0])
      const text = await textOf(response)
      const isJson = text && /json/.test(response.headers['content-type'])
      return {
        status: response.statusCode,
        headers: response.headers,
        text,
        body: isJson && JSON.parse(text),
      }
    } catch (error) {
      throw Object.assign(error, { reusedSocket: outgoing.reusedSocket })
    }
  }

  page(path) {
    return this.send('GET', path, { headers: { accept: 'text/html' } })
  }

  leave() {
    this.#agent.destroy()
  }
}
