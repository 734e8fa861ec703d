import { connect } from 'node:net'
import { afterTest } from '../support/app.js'
import { POST } from '../support/example-server.js'

/** Sends the start of a request. `status` resolves when an answer begins, or to nothing if the server hangs up. */
export async function openRequest(server, start) {
  const socket = connect(server.port, '127.0.0.1').on('error', () => {})
  const status = new Promise((resolve) => {
    socket.once('data', (bytes) => resolve(Number(String(bytes).split(' ')[1]))).on('close', () => resolve())
  })
  afterTest(() => socket.destroy())
  await new Promise((resolve) => socket.write(start, resolve))
  return { socket, status }
}

/** The request line and headers for posting a comment. */
export function headOf(headers) {
  const lines = Object.entries({ host: 'localhost', ...headers }).map(
    ([name, value]) => `${name}: ${value}\r\n`,
  )
  return `POST ${POST}/comments HTTP/1.1\r\n${lines.join('')}\r\n`
}

/** A comment's form, with files of these sizes. */
export function multipart(sizes) {
  const part = (disposition, content) =>
    `--edge\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`
  const files = sizes.map((size) => part('name="file"; filename="file.txt"', 'x'.repeat(size)))
  return {
    headers: { 'content-type': 'multipart/form-data; boundary=edge' },
    body: `${part('name="author"', 'Load')}${part('name="body"', 'With files')}${files.join('')}--edge--\r\n`,
  }
}
