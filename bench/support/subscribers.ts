import { connect, type Socket } from 'node:net'

/** Readers of event streams on bare sockets, so that reading costs the same whoever serves. */
export class Subscribers {
  /** The event that was read last. */
  lastEvent = ''
  readonly #sockets: Socket[] = []
  #awaited = { text: '', left: 0, done: () => {} }

  /** Opens a stream for each path, and waits until each has had `results` first results. */
  static async open(url: string, paths: string[], results = 1): Promise<Subscribers> {
    const subscribers = new Subscribers()
    // In batches, to stay within the server's backlog.
    for (let start = 0; start < paths.length; start += 100) {
      const batch = paths.slice(start, start + 100)
      await Promise.all(batch.map((path) => subscribers.#add(new URL(url), path, results)))
    }
    return subscribers
  }

  /** Milliseconds from the start of `send` until every stream has had `text`. */
  async time(text: string, send: () => Promise<unknown>): Promise<number> {
    const all = new Promise<void>((done) => (this.#awaited = { text, left: this.#sockets.length, done }))
    const start = performance.now()
    const sent = send()
    await all
    const duration = performance.now() - start
    await sent
    return duration
  }

  close(): void {
    for (const socket of this.#sockets) socket.destroy()
  }

  #add({ hostname, port, host }: URL, path: string, results: number): Promise<void> {
    const socket = connect(Number(port), hostname).setEncoding('utf8')
    this.#sockets.push(socket)
    socket.write(`GET ${path} HTTP/1.1\r\nHost: ${host}\r\nAccept: text/event-stream\r\n\r\n`)
    return new Promise((resolve, reject) => {
      socket.on('error', reject).on('data', (chunk: string) => {
        if (results > 0 && (results -= chunk.split('event: result').length - 1) <= 0) return resolve()
        if (this.#awaited.left === 0 || !chunk.includes(this.#awaited.text)) return
        if (--this.#awaited.left > 0) return
        this.lastEvent = chunk.slice(chunk.indexOf('event: '), chunk.lastIndexOf('\n\n') + 2)
        this.#awaited.done()
      })
    })
  }
}
