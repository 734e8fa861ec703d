import Fastify from 'fastify'
import { announce } from '../support/announce.js'
import { ROUTES, thing } from '../support/hundred-resources.js'
import { PEER_HEADERS } from '../support/peer-headers.js'

const app = Fastify()
app.addHook('onRequest', (_request, reply, done) => {
  reply.headers(PEER_HEADERS)
  done()
})

const properties = {
  resource: { type: 'string' },
  id: { type: 'string' },
  title: { type: 'string' },
  done: { type: 'boolean' },
}
const schema = { response: { 200: { type: 'object', properties } } }
for (const { verb, name, path } of ROUTES) {
  app[verb]<{ Params: { id?: string } }>(
    path,
    path.endsWith('/:id') && verb === 'get' ? { schema } : {},
    (request, reply) => {
      reply.send(thing(name, request.params.id))
    },
  )
}

await app.listen({ port: 0, host: '127.0.0.1' })
announce(app.server)
