import { createServer, type ServerResponse } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { announce } from '../support/announce.js'

const streams = new Set<ServerResponse>()

// A GET subscribes. Any other request has its body sent to every subscriber.
const server = createServer((request, response) => {
  if (request.method === 'GET') {
    response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('event: result\n\n')
    streams.add(response.on('close', () => streams.delete(response)))
    return
  }
  void buffer(request).then((event) => {
    for (const stream of streams) stream.write(event)
    response.end()
  })
})
announce(server.listen(0, '127.0.0.1'))
