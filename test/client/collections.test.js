import { expect } from 'chai'
import express from 'express'
import {
  InvalidQueryError,
  NotFoundError,
  openDatabase,
  StaleVersionError,
  ValidationError,
} from 'waypost/client'
import { failureOf, keep, listen } from '../support/app.js'
import { connect, extending, follow, serveBlog, titled } from './support.js'

const ids = (docs) => docs.map(({ id }) => id)
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index)

describe('a remote collection', () => {
  describe('reading', () => {
    let blog, posts, cleanUp
    before(async () => {
      blog = await serveBlog()
      posts = blog.db.collection('posts')
      await blog.Post.insertMany(titled(37))
      await blog.Post.update(2, {
        tags: ['a', 'b'],
        due: new Date(5000),
        extra: { at: new Date(7), text: '1970-01-01T00:00:00.000Z' },
      })
      await blog.Comment.insertMany([
        { postId: 2, body: 'x' },
        { postId: 3, body: 'y' },
      ])
      cleanUp = keep()
    })
    after(() => cleanUp())

    it('gives Dates as Dates at any depth, text as text, and nothing hidden', async () => {
      const post = await posts.get(2)
      expect(post.due).to.eql(new Date(5000))
      expect(post.extra).to.eql({ at: new Date(7), text: '1970-01-01T00:00:00.000Z' })
      expect(post).not.to.have.property('note')
      expect(await posts.get(999)).to.equal(undefined)
    })

    it('answers each filter as the server itself does', async () => {
      const filters = [
        { likes: { $gt: 3, $lte: 6 } },
        {
          $and: [
            { likes: { $gt: 3 } },
            { likes: { $gt: 30 } },
            { likes: { $lt: 35 } },
            { likes: { $lt: 99 } },
          ],
        },
        { likes: { $ne: 2, $nin: [3, 4], $lt: 7 } },
        { $or: [{ likes: 1 }, { likes: { $in: [8, 9] } }] },
        { $nor: [{ likes: 1 }, { title: 'p2' }] },
        { tags: { $all: ['a', 'b'] } },
        { tags: 'a' },
        { due: null },
        { due: { $lt: new Date(6000) } },
        { id: { $in: [] } },
        { $and: [{ likes: 1 }, { likes: 2 }] },
        { title: 'a&b=c #' },
      ]
      for (const filter of filters) {
        expect(ids(await posts.find(filter)), JSON.stringify(filter)).to.eql(
          ids(await blog.Post.find(filter)),
        )
        expect(await posts.count(filter)).to.equal(await blog.Post.count(filter))
      }
    })

    it('refuses a filter that cannot cross the wire, or that names what is hidden', async () => {
      const filters = [
        { title: /p/ },
        () => true,
        { $or: [{ likes: 1 }, { title: 'p2' }] },
        { due: { $exists: true } },
        { likes: { $not: { $gt: 1 } } },
        { note: 'secret' },
      ]
      for (const filter of filters)
        expect(await failureOf(posts.find(filter))).to.be.instanceOf(InvalidQueryError)
    })

    it('reads past the largest page, for any skip and limit', async () => {
      expect(ids(await posts.find())).to.eql(range(1, 37))
      for (const [skip, limit] of [
        [0, 0],
        [0, 10],
        [0, 11],
        [3, 4],
        [7, 25],
        [10, 10],
        [29, 100],
        [36, 1],
        [40, 5],
      ])
        expect(ids(await posts.find().skip(skip).limit(limit)), `${skip} ${limit}`).to.eql(
          range(1, 37).slice(skip, skip + limit),
        )
      expect(ids(await posts.find().sort('-likes').skip(25))).to.eql(range(1, 12).reverse())
      expect(await posts.find().skip(30).limit(20).count()).to.equal(7)
    })

    it('pages, and says which size the server used', async () => {
      const { items, ...page } = await posts.find().page(2, 50)
      expect(page).to.eql({ number: 2, size: 10, total: 37, pages: 4 })
      expect(ids(items)).to.eql(range(11, 20))
    })

    it('searches, selects, includes and reads nested paths', async () => {
      expect(await posts.search('P7').select('title')).to.eql([{ id: 7, title: 'p7' }])
      expect(await posts.search('?!')).to.eql([])
      const post = await posts.find({ id: 2 }).include('comments').first()
      expect(post.comments[0].createdAt).to.be.instanceOf(Date)
      expect(await blog.db.collection('posts/3/comments').find().distinct('body')).to.eql(['y!'])
    })

    it('does not take a path that the map lacks for a missing document', async () => {
      expect((await failureOf(blog.db.collection('nothing').get(1))).code).to.equal('REQUEST_NOT_FOUND')
    })

    it('refuses the calls that the routes have no counterpart for', async () => {
      const calls = [
        () => posts.updateMany({}, { likes: 0 }),
        () => posts.updateOne({ id: 1, likes: 5 }, { likes: 0 }),
        () => posts.deleteMany({}),
        () => posts.insertMany(titled(2)),
        () => posts.put({ id: 1, title: 'x' }),
        () => posts.update(1, () => ({})),
        () => posts.drop(),
        () => posts.on('insert', () => {}),
        () => posts.delete('..'),
        async () => posts.find().after((await posts.find().batch(2)).next),
        () => blog.db.transaction(() => {}),
      ]
      for (const call of calls)
        expect((await failureOf(call)).code, String(call)).to.equal('CLIENT_UNSUPPORTED')
      expect(await blog.Post.count({ likes: { $gt: 0 } })).to.equal(37)
    })
  })

  it('misses and repeats nothing when records come and go between pages', async () => {
    const { db, Post } = await serveBlog()
    await Post.insertMany(titled(45))
    const seen = []
    for await (const { id } of db.collection('posts').find().sort('likes')) {
      seen.push(id)
      if (id === 5) await Post.insertMany([{ title: 'early' }, { title: 'early' }])
      if (id === 15) await Post.deleteMany({ likes: { $lte: 19 } })
    }
    expect(seen.filter((id) => id > 19 && id <= 45)).to.eql(range(20, 45))
    expect(new Set(seen).size).to.equal(seen.length)
  })

  it('creates, changes and deletes, with the error classes of the server', async () => {
    const { db, Post } = await serveBlog()
    const posts = db.collection('posts')
    const extra = { at: new Date(3) }
    expect(await posts.insert({ title: 'a', extra, views: 9, note: 'mine' })).to.deep.include({
      id: 1,
      extra,
      views: 0,
    })
    expect((await Post.get(1)).note).to.equal('secret')
    expect(await posts.update(1, { title: 'b', version: 1 })).to.include({ title: 'b', version: 2 })
    expect(await failureOf(posts.update(1, { title: 'c', version: 1 }))).to.be.instanceOf(StaleVersionError)
    expect(await failureOf(posts.update(1, { $inc: { likes: 1 }, $set: { version: 1 } }))).to.be.instanceOf(
      StaleVersionError,
    )
    expect(await failureOf(posts.update(2, { title: 'c' }))).to.be.instanceOf(NotFoundError)
    const invalid = await failureOf(posts.insert({ title: '' }))
    expect(invalid).to.be.instanceOf(ValidationError)
    expect(invalid.errors).to.eql((await failureOf(Post.insert({ title: '' }))).errors)
    expect(await posts.delete(1)).to.include({ title: 'b' })
    expect(await posts.delete(1)).to.equal(undefined)
  })

  describe('operators', () => {
    it('are applied on the server, atomically', async () => {
      const { url, Post } = await serveBlog(undefined, {}, { database: 'sqlite::memory:' })
      await Post.insert({ title: 'a', due: new Date(1) })
      const clients = await Promise.all(range(1, 15).map(() => connect(url)))
      const changes = (n) => ({ $inc: { likes: 1 }, $push: { tags: `t${n}` }, $max: { due: new Date(n) } })
      await Promise.all(clients.map((db, n) => db.collection('posts').update(1, changes(n))))
      const post = await Post.get(1)
      expect([post.likes, post.tags.length, post.due]).to.eql([15, 15, new Date(14)])
      const pulled = await clients[0]
        .collection('posts')
        .update(1, { $pull: { tags: { $ne: 't3' } }, $unset: { due: 1 } })
      expect([pulled.tags, pulled.due]).to.eql([['t3'], undefined])
    })

    it('reach only what a request may write, and stay valid and in scope', async () => {
      const { db, Post, request } = await serveBlog(
        `this.resource('posts', { resource: Post, scope: (query) => query.where({ likes: { $lt: 10 } }) })`,
        {
          'app/routes/posts/update.js': extending(
            'UpdateRoute',
            `async fields() { const { owner, ...rest } = await super.fields(); return rest }`,
          ),
        },
      )
      const before = (await Post.insert({ title: 'a' })).toJSON()
      await Post.insert({ title: 'out of scope', likes: 50 })
      const posts = db.collection('posts')
      const refused = [
        { $inc: { views: 1 } },
        { $rename: { note: 'title' } },
        { $rename: { title: 'note' } },
        { $inc: { id: 1 } },
        { $inc: { likes: -1 } },
        { $inc: { likes: 10 } },
        { $push: { tags: 5 } },
      ]
      for (const changes of refused)
        expect(await failureOf(posts.update(1, changes)), JSON.stringify(changes)).to.be.instanceOf(
          ValidationError,
        )
      expect(await failureOf(posts.update(2, { $inc: { likes: -45 } }))).to.be.instanceOf(NotFoundError)
      for (const body of [
        { $pull: { tags: { $regex: 'a' } } },
        { $inc: 1 },
        { $inc: { likes: 1 }, title: 'b' },
        { $set: { '__proto__.x': 1 } },
        { $nope: {} },
      ])
        await request.patch('/posts/1.json').send(body).expect(400)
      expect(await failureOf(posts.update(1, { $pull: { tags: /a/ } }))).to.be.instanceOf(InvalidQueryError)
      await request
        .post('/posts.json')
        .send({ $set: { title: 'b' } })
        .expect(400)
      await request
        .patch('/posts/1.json')
        .send({ post: { $set: { owner: 'bob' } } })
        .expect(200)
      expect((await Post.get(1)).toJSON()).to.eql(before)
    })
  })

  it('works below a mount prefix and a namespace, with a token that is asked for each time', async () => {
    const { app, Post } = await serveBlog(`this.namespace('admin', {
      before: [(route) => route.request.headers.authorization === 'Bearer good' || route.reject(401, 'Sign in')],
    }, (admin) => admin.resource('posts', { resource: Post }))`)
    await Post.insert({ title: 'a' })
    const { url } = await listen(express().use('/blog', app))
    let token = 'bad'
    const db = await connect(`${url}/blog/`, { headers: async () => ({ Authorization: `Bearer ${token}` }) })
    expect(await failureOf(db.collection('admin/posts').count())).to.include({
      status: 401,
      detail: 'Sign in',
    })
    token = 'good'
    expect(await db.collection('admin/posts').count()).to.equal(1)
  })

  it('reaches a record by its id where the map finds records by a slug', async () => {
    const { db, Post, request } = await serveBlog(
      `this.resource('posts', { resource: Post, param: 'title' })`,
    )
    await Post.insertMany([{ title: 'a.json' }, { title: '1' }])
    const posts = db.collection('posts')
    expect(await posts.update(1, { $inc: { likes: 1 } })).to.include({ title: 'a.json', likes: 1 })
    expect(await db.collection('posts', { primaryKey: 'title' }).get('a.json')).to.include({ id: 1 })
    expect(await posts.delete(1)).to.include({ title: 'a.json' })
    expect([await posts.get(1), await Post.count()]).to.eql([undefined, 1])
    await request
      .delete('/posts/1?key=title&expect=1')
      .accept('application/json, application/vnd.waypost+json')
      .expect(404)
  })

  describe('on a poor connection', () => {
    const stub = async (handler, options) => {
      const methods = []
      const { url } = await listen(
        express().use((request, response) => handler(response, methods.push(request.method))),
      )
      return { methods, posts: (await connect(url, options)).collection('posts') }
    }

    it('repeats a read, and never a write', async () => {
      const { posts, methods } = await stub((response, count) =>
        count === 2 ? response.json({ post: { id: 1 } }) : response.status(502).send('<h1>Bad Gateway</h1>'),
      )
      expect(await posts.get(1)).to.eql({ id: 1 })
      expect(await failureOf(posts.update(1, { $inc: { likes: 1 } }))).to.include({ status: 502 })
      expect(methods).to.eql(['GET', 'GET', 'PATCH'])
    })

    it('gives up after its time limit, and says that a write is in doubt', async () => {
      const { posts } = await stub(() => {}, { timeLimit: 30, retries: 0 })
      expect((await failureOf(posts.get(1))).code).to.equal('CLIENT_TIMED_OUT')
      expect((await failureOf(posts.insert({}))).message).to.match(/CLIENT_TIMED_OUT.*may have been made/)
    })

    it("says that a write is in doubt after a proxy's 502 or 504", async () => {
      const { posts } = await stub((response, count) => response.sendStatus(count === 1 ? 502 : 504))
      for (const status of [502, 504]) {
        const error = await failureOf(posts.insert({}))
        expect(error).to.include({ code: 'CLIENT_REFUSED', status })
        expect(error.detail).to.include('may have been made')
      }
    })

    it('minds a Retry-After that is a date', async () => {
      const later = new Date(Date.now() + 60_000).toUTCString()
      const { posts, methods } = await stub((response) => response.set('Retry-After', later).sendStatus(503))
      expect((await failureOf(posts.get(1))).status).to.equal(503)
      expect(methods).to.have.length(1)
    })

    it('says why a connection failed', async () => {
      const { posts } = await stub((response) => response.socket.resetAndDestroy(), { retries: 0 })
      expect((await failureOf(posts.get(1))).message).to.match(/CLIENT_UNREACHABLE.*ECONNRESET/)
    })

    it('sends nothing, and does not hang, when the headers cannot be had', async () => {
      for (const [headers, code] of [
        [() => Promise.reject(new Error('No token')), 'CLIENT_UNREACHABLE'],
        [() => ({ Authorization: 'Bearer sec\nret' }), 'CLIENT_UNREACHABLE'],
        [() => new Promise(() => {}), 'CLIENT_TIMED_OUT'],
      ]) {
        const { posts, methods } = await stub(() => {}, { headers, timeLimit: 30 })
        for (const error of [await failureOf(posts.insert({})), await follow(posts.find()).failure()]) {
          expect(error.code).to.equal(code)
          expect(error.message)
            .to.include("'headers'")
            .and.not.match(/may have been made|Bearer/)
        }
        expect(methods).to.eql([])
      }
    })

    it('takes neither a redirect, a page nor the 404 of a proxy for an answer', async () => {
      const answers = [
        (response) => response.redirect(303, '/login'),
        (response) => response.send('<p>Hello'),
        (response) => response.status(404).send('Not Found'),
      ]
      const { posts } = await stub((response, count) => answers[count - 1](response))
      expect((await failureOf(posts.insert({}))).code).to.equal('CLIENT_REDIRECTED')
      expect((await failureOf(posts.get(1))).code).to.equal('CLIENT_BAD_RESPONSE')
      expect((await failureOf(posts.get(1))).status).to.equal(404)
    })
  })

  it('checks its URL and options', async () => {
    for (const args of [
      ['http://ann:secret@127.0.0.1'],
      ['http://'],
      ['http://127.0.0.1', { timeLimit: -1 }],
      ['http://127.0.0.1', { paths: { posts: 1 } }],
    ]) {
      const { code, message } = await failureOf(openDatabase(...args))
      expect(code).to.equal('DATABASE_INVALID_ARGUMENT')
      expect(message).not.to.include('secret')
    }
  })
})
