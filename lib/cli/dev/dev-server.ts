import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { env } from 'node:process'
import { findAppRoot } from '../app-root.js'
import { printFailure, reportFailure, type Failure } from '../failure.js'
import { print, style, warn } from '../output.js'
import { urlWhenListening } from '../serve/listening.js'
import { stopSignal } from '../stop-signal.js'
import { BrowserReload, isPageView } from './browser-reload.js'
import { sendFailure } from './failure-page.js'
import type { Order } from './messages.js'
import { forward } from './proxy.js'
import { SourceWatcher, type Role } from './source-watcher.js'
import { Supervisor } from './supervisor.js'

export type DevOptions = Omit<Order, 'isRestart'>

// Milliseconds to wait for the rest of a save, or of a generator's files.
const PAUSE = 60
// Milliseconds for word of a crash to arrive, after the connection that it broke.
const CRASH_NEWS = 200

export async function develop(options: DevOptions): Promise<void> {
  process.chdir(findAppRoot())
  env.NODE_ENV = 'development'
  const server = new DevServer(options)
  const stopped = stopSignal()
  try {
    await Promise.race([server.start().then(() => stopped), stopped])
  } finally {
    await server.stop()
  }
}

/** Holds the port, and passes each request to the newest run of the app. It loads none of the app's code itself. */
class DevServer {
  readonly #app: Supervisor
  readonly #browsers = new BrowserReload()
  readonly #watcher = new SourceWatcher(process.cwd(), (role, name) => this.#changed(role, name))
  readonly #server = createServer(
    (request, response) => void this.#answer(request, response).catch(reportFailure),
  )
  #lastChange: string | undefined
  #crash: Failure | undefined

  constructor(options: DevOptions) {
    this.#app = new Supervisor(options)
      .on('imported', (file) => this.#watcher.addImported(file))
      .on('crashed', (failure) => printFailure((this.#crash = failure)))
      .on('settled', ({ failure }) => {
        this.#crash = undefined
        if (failure) printFailure(failure)
        if (!this.#lastChange) return
        if (!failure) print(style.dim(`Restarted for ${this.#lastChange}`))
        this.#lastChange = undefined
        this.#browsers.announce()
      })
  }

  async start(): Promise<void> {
    await this.#watcher.ready
    this.#app.restart(0)
    const address = await this.#app.firstAddress()
    const url = await urlWhenListening(this.#server.listen(address), address)
    this.#app.on('configured', ({ port, host }) => {
      if (port !== address.port || host !== address.host)
        warn('A new port or host takes a new run of waypost dev.')
    })
    const { failure } = await this.#app.outcome()
    print(`Waypost is listening on ${style.cyan(url)} (development${failure ? ', waiting for a fix' : ''})`)
  }

  async stop(): Promise<void> {
    this.#server.close()
    await this.#watcher.close()
    await this.#app.stop()
  }

  #changed(role: Role, name: string): void {
    if (role === 'code' || this.#app.isBroken) {
      this.#lastChange = name
      this.#app.restart(PAUSE)
    } else if (role === 'page') {
      setTimeout(() => this.#browsers.announce(), PAUSE)
    }
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (this.#browsers.answer(request, response)) return
    const outcome = await this.#app.outcome()
    if (response.destroyed) return
    const pageEnding = isPageView(request) ? this.#browsers.tag() : undefined
    if (outcome.failure) return sendFailure(request, response, outcome.failure, pageEnding)
    forward(request, response, {
      port: outcome.port,
      pageEnding,
      onFailure: () => {
        const cutOff = { detail: 'The app closed the connection before it answered.' }
        setTimeout(() => sendFailure(request, response, this.#crash ?? cutOff, pageEnding), CRASH_NEWS)
      },
    })
  }
}
