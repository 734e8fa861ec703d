import express from 'express'
import { announce } from '../support/announce.js'
import { ROUTES, thing } from '../support/hundred-resources.js'
import { PEER_HEADERS } from '../support/peer-headers.js'

const app = express().disable('x-powered-by').disable('etag')
app.use((_request, response, next) => {
  response.set(PEER_HEADERS)
  next()
})

for (const { verb, name, path } of ROUTES) {
  app[verb]<{ id?: string }>(path, (request, response) => void response.json(thing(name, request.params.id)))
}

announce(app.listen(0, '127.0.0.1'))
