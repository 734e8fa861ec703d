import { createServer } from 'node:http'
import { announce } from '../support/announce.js'
import { thing } from '../support/hundred-resources.js'
import { PEER_HEADERS } from '../support/peer-headers.js'

const headers = Object.entries({ ...PEER_HEADERS, 'content-type': 'application/json; charset=utf-8' }).flat()

// The ceiling: no router at all.
const server = createServer((request, response) => {
  const [, name, id] = request.url!.split('/')
  const body = JSON.stringify(thing(name!, id))
  response.writeHead(200, [...headers, 'content-length', String(Buffer.byteLength(body))]).end(body)
})

announce(server.listen(0, '127.0.0.1'))
