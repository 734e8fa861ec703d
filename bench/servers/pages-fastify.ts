import Fastify from 'fastify'
import { announce } from '../support/announce.js'
import { PEER_HEADERS } from '../support/peer-headers.js'
import { renderPosts } from '../support/peer-page.js'
import { POSTS } from '../support/posts-page.js'

// A copy, so that its strings are flat, like the literals that the Waypost app is given.
const posts = structuredClone(POSTS)

const app = Fastify()
app.addHook('onRequest', (_request, reply, done) => {
  reply.headers(PEER_HEADERS)
  done()
})
app.get('/posts', (_request, reply) => {
  reply.type('text/html; charset=utf-8').send(renderPosts(posts))
})

await app.listen({ port: 0, host: '127.0.0.1' })
announce(app.server)
