import Database from 'better-sqlite3'
import Fastify from 'fastify'
import { announce } from '../support/announce.js'
import { PEER_HEADERS } from '../support/peer-headers.js'

type Row = Record<string, unknown>

const db = new Database(process.env.DATABASE_FILE!)
db.pragma('journal_mode = WAL')
const one = db.prepare<[number], Row>('SELECT * FROM posts WHERE id = ?')
const everyone = {
  page: db.prepare<unknown[], Row>('SELECT * FROM posts ORDER BY id LIMIT ? OFFSET ?'),
  count: db.prepare<unknown[], number>('SELECT count(*) FROM posts').pluck(),
}
const oneAuthor = {
  page: db.prepare<unknown[], Row>('SELECT * FROM posts WHERE authorId = ? ORDER BY id LIMIT ? OFFSET ?'),
  count: db.prepare<unknown[], number>('SELECT count(*) FROM posts WHERE authorId = ?').pluck(),
}

const [string, integer] = [{ type: 'string' }, { type: 'integer' }]
const object = (properties: object): object => ({ type: 'object', properties })
const post = object({
  id: integer,
  title: string,
  body: string,
  authorId: integer,
  views: integer,
  draft: { type: 'boolean' },
  publishedAt: string,
})

const app = Fastify()
app.addHook('onRequest', (_request, reply, done) => {
  reply.headers(PEER_HEADERS)
  done()
})

app.get<{ Params: { id: number } }>(
  '/posts/:id',
  { schema: { params: object({ id: integer }), response: { 200: object({ post }) } } },
  (request, reply) => {
    const found = one.get(request.params.id)
    if (found) reply.send({ post: found })
    else reply.callNotFound()
  },
)

const querystring = object({
  page: { ...integer, minimum: 1, default: 1 },
  size: { ...integer, minimum: 1, maximum: 100, default: 25 },
  'where[authorId]': integer,
})
const list = object({
  posts: { type: 'array', items: post },
  page: object({ number: integer, size: integer, total: integer, pages: integer }),
})
app.get<{ Querystring: { page: number; size: number; 'where[authorId]'?: number } }>(
  '/posts',
  { schema: { querystring, response: { 200: list } } },
  (request, reply) => {
    const { page: number, size, 'where[authorId]': authorId } = request.query
    const [statements, values] = authorId === undefined ? [everyone, []] : [oneAuthor, [authorId]]
    const posts = statements.page.all(...values, size, (number - 1) * size)
    const total = statements.count.get(...values)!
    reply.send({ posts, page: { number, size, total, pages: Math.ceil(total / size) } })
  },
)

await app.listen({ port: 0, host: '127.0.0.1' })
announce(app.server)
