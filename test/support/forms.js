import { once } from 'node:events'
import { existsSync, readdirSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { Route } from 'waypost'
import { afterTest } from './app.js'

/** Answers with what the request brought. */
export class Echo extends Route {
  model() {
    const { request } = this
    return { method: request.method, type: this.bodyType(), body: this.body(), files: this.files() }
  }
}

/** A Route whose `model` is this function of the route. */
export const routeOf = (model, statics) =>
  Route.extend(
    {
      model() {
        return model(this)
      },
    },
    statics,
  )

export const FORM = 'application/x-www-form-urlencoded'

/** A multipart body of [name, text] and [name, content, filename] entries. */
export function formData(entries) {
  const data = new FormData()
  for (const [name, value, filename] of entries) {
    if (filename === undefined) data.append(name, value)
    else data.append(name, new Blob([value], { type: 'application/pdf' }), filename)
  }
  return data
}

/** Posts with fetch, and gives the status with the JSON answer's members. */
export async function post(url, body, headers = {}) {
  const response = await fetch(url, {
    method: 'POST',
    body,
    headers: { accept: 'application/json', ...headers },
  })
  return { status: response.status, ...(await response.json()) }
}

/** What an app served with `uploadDirectory: 'uploads'` holds there. */
export const temporaryFiles = (root) =>
  existsSync(join(root, 'uploads')) ? readdirSync(join(root, 'uploads'), { recursive: true }) : []

/** A connection to a test's server, to send a request by pieces. `received` collects the answer. */
export async function openSocket(server) {
  const socket = connect(server.address().port, '127.0.0.1')
  afterTest(() => socket.destroy())
  socket.received = ''
  socket.on('data', (chunk) => (socket.received += chunk)).on('error', () => {})
  await once(socket, 'connect')
  return socket
}

export const postHead = (...headers) =>
  ['POST /items/1.json HTTP/1.1', 'Host: localhost', ...headers, '', ''].join('\r\n')
