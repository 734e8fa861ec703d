import Database from 'better-sqlite3'
import Fastify from 'fastify'
import { announce } from '../support/announce.js'
import { PEER_HEADERS } from '../support/peer-headers.js'
import { renderPosts } from '../support/peer-page.js'
import { ACCENTED_POSTS, POSTS, type Post } from '../support/posts-page.js'

const db = new Database(process.env.DATABASE_FILE!)
db.pragma('journal_mode = WAL')
const firstFifty = db.prepare<[], Post>('SELECT * FROM posts ORDER BY id LIMIT 50')

// Copies, so that their strings are flat, like the literals that the Waypost app is given.
const [posts, accented] = structuredClone([POSTS, ACCENTED_POSTS])
const SOURCES = { '/posts': () => posts, '/accented': () => accented, '/stored': () => firstFifty.all() }

const app = Fastify()
app.addHook('onRequest', (_request, reply, done) => {
  reply.headers(PEER_HEADERS)
  done()
})
for (const [path, rows] of Object.entries(SOURCES)) {
  app.get(path, (_request, reply) => {
    reply.type('text/html; charset=utf-8').send(renderPosts(rows()))
  })
}

await app.listen({ port: 0, host: '127.0.0.1' })
announce(app.server)
