import type { IncomingMessage, ServerResponse } from 'node:http'

const SCRIPT_PATH = '/_waypost/reload.js'
const EVENTS_PATH = '/_waypost/changes'

// Browsers allow six connections to a site, so one tab listens and tells the others.
const SCRIPT = `{
  const own = Number(new URL(document.currentScript.src).searchParams.get('version'))
  const tabs = new BroadcastChannel('waypost:reload')
  const compare = (version) => version > own && location.reload()
  let newest = 0
  tabs.onmessage = ({ data }) => (data === 'which' ? newest && tabs.postMessage(newest) : compare(data))
  tabs.postMessage('which')
  const listen = () => {
    const changes = new EventSource('${EVENTS_PATH}')
    changes.onmessage = ({ data }) => {
      tabs.postMessage((newest = Number(data)))
      compare(newest)
    }
    return new Promise((release) => addEventListener('pagehide', () => release(changes.close())))
  }
  const lead = () => (navigator.locks ? navigator.locks.request('waypost:reload', listen) : listen())
  addEventListener('pageshow', lead)
}
`

/** Reloads the pages that are older than the last change. Its script is a file, which the default CSP allows. */
export class BrowserReload {
  readonly #listeners = new Set<ServerResponse>()
  /** A time, so that it also grows from one run of `waypost dev` to the next. */
  #version = Date.now()

  /** The markup for a page that is about to be made. */
  tag(): string {
    return `<script src="${SCRIPT_PATH}?version=${this.#version}" defer></script>`
  }

  announce(): void {
    this.#version = Math.max(Date.now(), this.#version + 1)
    for (const listener of this.#listeners) listener.write(`data: ${this.#version}\n\n`)
  }

  /** Answers a request if it is one of its own, and says whether it was. */
  answer({ url = '' }: IncomingMessage, response: ServerResponse): boolean {
    const [path] = url.split('?')
    if (path === SCRIPT_PATH) {
      response.writeHead(200, { 'Content-Type': 'text/javascript', 'Cache-Control': 'no-store' }).end(SCRIPT)
    } else if (path === EVENTS_PATH) {
      response.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' })
      response.write(`retry: 500\ndata: ${this.#version}\n\n`)
      this.#listeners.add(response.on('close', () => this.#listeners.delete(response)))
    }
    return path === SCRIPT_PATH || path === EVENTS_PATH
  }
}

/** Only a browser's GET: reloading the answer to a form would send the form again. */
export function isPageView({ method, headers }: IncomingMessage): boolean {
  const isNavigation = ['document', 'iframe', undefined].includes(
    headers['sec-fetch-dest'] as string | undefined,
  )
  return method === 'GET' && isNavigation && (headers.accept ?? '').includes('text/html')
}
