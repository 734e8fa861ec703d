import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { connect as connectSocket } from 'node:net'
import { join } from 'node:path'
import { expect } from 'chai'
import compression from 'compression'
import express from 'express'
import fc from 'fast-check'
import { map } from 'waypost'
import { ValidationError } from 'waypost/client'
import { afterTest, eventually, failureOf, listen, project } from '../support/app.js'
import { connect, countStreams, extending, follow, openStream, serveBlog, titled } from './support.js'

/** The database calls from now on. */
function traceQueries() {
  const traces = []
  const note = (trace) => traces.push(trace)
  subscribe('waypost:query', note)
  afterTest(() => unsubscribe('waypost:query', note))
  return traces
}

describe('a remote live query', () => {
  it('replays to what a fresh query gives, whoever writes', async () => {
    const { db, Post } = await serveBlog()
    const shapes = [
      (posts) => posts.find().sort('-likes', 'id').limit(3),
      (posts) =>
        posts
          .find({ likes: { $gte: 5 } })
          .sort('likes', 'id')
          .skip(1)
          .limit(2),
      (posts) => posts.find().skip(2).limit(2),
    ]
    const remote = db.collection('posts')
    const views = shapes.map((shape) => follow(shape(remote)))
    const writes = fc.sample(fc.tuple(fc.nat(5), fc.nat(9), fc.nat(9), fc.boolean()), {
      seed: 7,
      numRuns: 40,
    })
    for (const [index, [kind, pick, likes, isOwn]] of writes.entries()) {
      const [writer, all] = [isOwn ? remote : Post, await Post.find()]
      const { id } = all[pick % all.length] ?? {}
      if (kind < 2 || !id) await writer.insert({ title: `p${index}`, likes })
      else await (kind === 5 ? writer.delete(id) : writer.update(id, { likes }))
      for (const [at, view] of views.entries()) {
        const fresh = JSON.stringify(await shapes[at](Post))
        await view.until((list) => JSON.stringify(list) === fresh)
      }
    }
    expect(views.flatMap(({ errors }) => errors)).to.eql([])
    expect(views[0].list[0].createdAt).to.be.instanceOf(Date)
  })

  it('shares one connection with the others, and lets go of it with the last', async () => {
    const { db, server, Post, Comment } = await serveBlog()
    const open = countStreams(server)
    await Post.insert({ title: 'a' })
    const posts = follow(db.collection('posts').find())
    await posts.shows('a')
    const comments = follow(db.collection('posts/1/comments').find())
    await Comment.insert({ postId: 1, body: 'line\n\nevent: x\u2028' })
    await comments.shows('line\n\nevent: x\u2028!')
    await eventually(() => open.size === 1)
    expect(posts.states).to.eql(['a'])

    posts.stop()
    comments.stop()
    await eventually(() => open.size === 0)
    const traces = traceQueries()
    await Post.insert({ title: 'b' })
    await db.collection('posts').count()
    expect(traces.filter(({ operation }) => operation === 'observe')).to.eql([])
  })

  it('takes more queries than one stream can carry', async () => {
    const { db, Post } = await serveBlog()
    const views = titled(60).map(({ title }) => follow(db.collection('posts').find({ title })))
    await Post.insertMany(titled(60))
    for (const [index, view] of views.entries()) await view.shows(`p${index + 1}`)
  })

  for (const [kind, options] of [
    ['open', ''],
    ['guarded', 'before: [() => {}]'],
  ]) {
    it(`costs one evaluation a write for all subscribers of an ${kind} route`, async () => {
      const { url, Post } = await serveBlog(
        `this.resource('posts', { resource: Post, live: true, ${options} })`,
      )
      const streams = await Promise.all(titled(12).map(() => openStream(url, ['/posts'])))
      for (const stream of streams) await stream.has('event: result')
      const traces = traceQueries()
      await Post.insert({ title: 'news' })
      for (const stream of streams) await stream.has('news')
      expect(traces.map(({ operation }) => operation)).to.eql(['insert', 'observe'])
    })
  }

  it('says so while the largest page would cut it', async () => {
    const { db, Post } = await serveBlog()
    await Post.insertMany(titled(10))
    const view = follow(db.collection('posts').find())
    await view.until((list) => list.length === 10)
    await Post.insert({ title: 'one too many' })
    expect((await view.failure()).code).to.equal('CLIENT_RESULT_CUT')
    await Post.deleteMany({ likes: { $gt: 1 } })
    await view.shows('p1,one too many')
  })

  it('is refused where the map is not live, and the others go on', async () => {
    const { db, url } = await serveBlog(
      `this.resource('posts', { resource: Post, live: true }); this.resource('comments', { resource: Comment })`,
    )
    const [posts, comments, hidden] = [
      db.collection('posts').find(),
      db.collection('comments').find(),
      db.collection('posts').find({ note: 'secret' }),
    ].map(follow)
    expect((await comments.failure()).code).to.equal('LIVE_NOT_ENABLED')
    expect((await hidden.failure()).status).to.equal(400)
    await posts.shows('')

    const stream = await openStream(url, ['/posts/1', '/posts/new', '/health', '/_waypost/live', '/%E0%A4'])
    await eventually(() => stream.ended)
    expect(stream.text.match(/LIVE_NOT_ENABLED/g)).to.have.length(5)
    for (const queries of [[], ['posts'], ['/posts x'], titled(51).map(({ title }) => `/${title}`)])
      expect((await openStream(url, queries)).response.status).to.equal(400)
  })

  describe('access', () => {
    const GUARDED = `this.resource('posts', {
      resource: Post,
      live: true,
      before: [(route) => shared.banned?.includes(route.request.headers.user) && route.reject(403, 'Banned')],
      scope: (query, route) => query.where({ owner: route.request.headers.user }),
    })`

    it('follows the scope of each subscriber, hides what is hidden, and ends before the next change once lost', async () => {
      const { url, Post, shared } = await serveBlog(GUARDED)
      const [ann, bob] = await Promise.all(
        ['ann', 'bob'].map((user) => openStream(url, ['/posts'], { user })),
      )
      await Post.insertMany([{ title: 'hers' }, { title: 'his', owner: 'bob' }])
      await Promise.all([ann.has('hers'), bob.has('"his"')])
      shared.banned = ['ann']
      await Post.insertMany([{ title: 'later' }, { title: 'later', owner: 'bob' }])
      await Promise.all([eventually(() => ann.ended), bob.has('later')])
      expect(ann.text)
        .to.include('Banned')
        .and.not.match(/"his"|later|secret/)
      expect(bob.text).not.to.include('hers')
    })

    it('is checked while nothing changes, and trusted between checks only if asked', async () => {
      const idle = await serveBlog(GUARDED, {}, { live: { checkTime: 30 } })
      const view = follow((await connect(idle.url, { headers: { user: 'ann' } })).collection('posts').find())
      await view.shows('')
      idle.shared.banned = ['ann']
      expect(await view.failure()).to.include({ status: 403 })

      const trusting = await serveBlog(GUARDED, {}, { live: { trustTime: 30_000 } })
      const stream = await openStream(trusting.url, ['/posts'], { user: 'ann' })
      await stream.has('event: result')
      trusting.shared.banned = ['ann']
      await trusting.Post.insert({ title: 'trusted' })
      await stream.has('trusted')
    })

    it('carries on with a token that has been renewed', async () => {
      const { url, Post, shared } = await serveBlog(
        GUARDED.replace('route.request.headers.user })', "'ann' })"),
      )
      let user = 'old'
      const view = follow((await connect(url, { headers: () => ({ user }) })).collection('posts').find())
      await view.shows('')
      ;[shared.banned, user] = [['old'], 'new']
      await Post.insert({ title: 'a' })
      await view.shows('a')
      expect(view.errors).to.eql([])
    })

    it('is never shared where a scope reaches the route by any means', async () => {
      const scope = `(query, ...rest) => query.where({ owner: rest[0].request.headers.user })`
      const { url, Post } = await serveBlog(
        `this.resource('posts', { resource: Post, live: true, scope: ${scope} })`,
      )
      const [ann, bob] = await Promise.all(
        ['ann', 'bob'].map((user) => openStream(url, ['/posts'], { user })),
      )
      await Promise.all([ann.has('event: result'), bob.has('event: result')])
      await Post.insertMany([{ title: 'hers' }, { title: 'his', owner: 'bob' }])
      await Promise.all([ann.has('hers'), bob.has('"his"')])
      expect([ann.text.includes('"his"'), bob.text.includes('hers')]).to.eql([false, false])
    })

    it('is lost by all when the parent leaves its scope', async () => {
      const { url, Post, Comment } =
        await serveBlog(`this.resource('posts', { resource: Post, scope: (query) => query.where({ likes: 0 }) },
        (posts) => posts.resource('comments', { resource: Comment, live: true }))`)
      await Post.insert({ title: 'a' })
      const streams = await Promise.all([1, 2, 3].map(() => openStream(url, ['/posts/1/comments'])))
      for (const stream of streams) await stream.has('event: result')
      await Post.update(1, { likes: 1 })
      await Comment.insert({ postId: 1, body: 'private' })
      await eventually(() => streams.every(({ ended }) => ended))
      for (const { text } of streams) expect(text).to.include('CRUD_NOT_FOUND').and.not.include('private')
    })

    it('takes in a new record under a scope that depends on the time', async () => {
      const { db, Post } = await serveBlog(
        `this.resource('posts', { resource: Post, live: true, include: ['comments'], scope: (query) => query.where({ createdAt: { $lte: new Date() } }) })`,
      )
      const view = follow(db.collection('posts').find().include('comments'))
      await view.shows('')
      await Post.insert({ title: 'now' })
      await view.shows('now')
    })

    it('passes through hooks that reshape or refuse', async () => {
      const hooks = `afterModel({ posts }) { if (posts.some(({ title }) => title === 'bomb')) this.reject(451) }
        responseData({ posts, page }) { return { page, posts: posts.map(({ id }) => ({ id, title: this.request.headers.user + id })) } }`
      const { url, Post } = await serveBlog(undefined, {
        'app/routes/posts/index.js': extending('IndexRoute', hooks),
      })
      const views = []
      for (const user of ['ann', 'bob'])
        views.push(follow((await connect(url, { headers: { user } })).collection('posts').find()))
      await Post.insert({ title: 'a' })
      await Promise.all([views[0].shows('ann1'), views[1].shows('bob1')])
      await Post.insert({ title: 'bomb' })
      expect((await views[0].failure()).status).to.equal(451)
      expect(views[0].list).to.eql([{ id: 1, title: 'ann1' }])
    })

    it("follows a model() of the app's own", async () => {
      const model = `async model() { return { posts: await Post.find({ likes: { $gt: 0 } }) } }`
      const { db, Post } = await serveBlog(undefined, {
        'app/routes/posts/index.js': extending('IndexRoute', model),
      })
      const view = follow(db.collection('posts').find())
      await view.shows('')
      await Post.insertMany([{ title: 'dull' }, { title: 'liked', likes: 1 }])
      await view.shows('liked')
    })

    it('passes through what a parent app has on the path of the index, under map() too', async () => {
      const { app, Post } = await serveBlog()
      const router = map({ routesPath: join(project({}), 'routes') }, (top) =>
        top.resource('posts', { resource: Post, live: true }),
      )
      let isOpen = true
      const guard = (_request, response, next) => (isOpen ? next() : response.redirect('/login'))
      const { url } = await listen(
        express().use(['/app/posts', '/map/posts'], guard).use('/app', app).use('/map', router),
      )
      const views = []
      for (const prefix of ['/app', '/map'])
        views.push(follow((await connect(url + prefix)).collection('posts').find()))
      await Post.insert({ title: 'a' })
      for (const view of views) await view.shows('a')
      isOpen = false
      await Post.insert({ title: 'b' })
      for (const view of views)
        expect([(await view.failure()).code, view.states.at(-1)]).to.eql(['CLIENT_REDIRECTED', 'a'])
    })

    it('counts once against a rate limit, and once in the log', async () => {
      const { db, Post, logs } = await serveBlog(
        `this.resource('posts', { resource: Post, live: true, before: [rateLimit({ limit: 1, seconds: 60 })] })`,
      )
      const view = follow(db.collection('posts').find())
      await view.shows('')
      await Post.insert({ title: 'a' })
      await view.shows('a')
      expect(logs.filter(({ path }) => path === '/posts')).to.have.length(1)
      expect((await failureOf(db.collection('posts').count())).status).to.equal(429)
    })
  })

  describe("with the client's own writes", () => {
    /** Writes wait in a step until `release` is called. */
    async function serveHeld() {
      const blog = await serveBlog(
        `this.resource('posts', { resource: Post, live: true, before: [(route) => route.method !== 'get' && shared.gate] })`,
      )
      await blog.Post.insertMany(titled(2))
      const posts = blog.db.collection('posts')
      const view = follow(posts.find().sort('-likes'))
      await view.shows('p2,p1')
      let release
      blog.shared.gate = new Promise((resolve) => (release = resolve))
      afterTest(() => release())
      return { ...blog, posts, view, release }
    }

    it('shows them before the server has answered, and never twice', async () => {
      const { posts, view, release, Post } = await serveHeld()
      const writes = [
        posts.insert({ title: 'new', likes: 9 }),
        posts.update(1, { $inc: { likes: 2 } }),
        posts.update(1, { $inc: { likes: 2 } }),
        posts.delete(2),
      ]
      await view.shows('new,p1')
      expect(view.list.map(({ id, likes }) => [id, likes])).to.eql([
        [-1, 9],
        [1, 5],
      ])
      expect(await Post.count({ likes: { $gt: 2 } })).to.equal(0)
      const from = view.states.length
      release()
      await Promise.all(writes)
      await Post.insert({ title: 'last' })
      await view.shows('new,p1,last')
      expect(view.list.map(({ id, likes }) => [id, likes])).to.eql([
        [3, 9],
        [1, 5],
        [4, 0],
      ])
      expect(view.states.slice(from).join(' ')).not.to.match(/new,new|p2/)
    })

    it('takes back those that are refused', async () => {
      const { posts, view, release } = await serveHeld()
      const before = structuredClone(view.list)
      const refusals = [
        posts.insert({ title: 'bad', likes: 0.5 }),
        posts.update(1, { likes: 7, title: '' }),
      ].map(failureOf)
      await view.shows(',p2,bad')
      release()
      for (const error of await Promise.all(refusals)) expect(error).to.be.instanceOf(ValidationError)
      expect(view.list).to.eql(before)
    })

    it("ends at the server's result when its scope leaves a write out", async () => {
      const scope = `scope(query) { return query.where({ likes: 0 }) }`
      const { db } = await serveBlog(undefined, {
        'app/routes/posts/index.js': extending('IndexRoute', scope),
      })
      const view = follow(db.collection('posts').find())
      await view.shows('')
      await db.collection('posts').insert({ title: 'outside', likes: 1 })
      await view.shows('')
      expect(view.states).to.include('outside')
    })
  })

  describe('connection', () => {
    it('comes back through 502s to another process, and catches up', async () => {
      const database = `sqlite:${join(project({}), 'shared.db')}`
      const [first, second] = [
        await serveBlog(undefined, {}, { database }),
        await serveBlog(undefined, {}, { database }),
      ]
      let [target, refusals] = [first.url, 0]
      const proxy = await listen(
        express().use((request, response) => {
          if (!target) return void (refusals++, response.status(502).send('Bad Gateway'))
          const upstream = httpRequest(
            target + request.url,
            { headers: request.headers, agent: false },
            (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
          )
          response.on('close', () => upstream.destroy())
          upstream.on('error', () => response.destroy()).end()
        }),
      )
      const view = follow((await connect(proxy.url)).collection('posts').find())
      await view.shows('')
      await second.Post.insert({ title: 'from afar' })
      await view.shows('from afar')

      target = undefined
      await first.app.close()
      await second.Post.insert({ title: 'missed' })
      await eventually(() => refusals >= 2)
      target = second.url
      await view.shows('from afar,missed')
      expect(view.errors.map(({ status }) => status)).to.eql([502])
      expect(first.logs.filter(({ code }) => code === 'APP_CLOSE_TIMED_OUT')).to.eql([])
    })

    it('recovers from a failure of the server, and is renewed without a word', async () => {
      const { db, server, Post, shared } = await serveBlog(
        `this.resource('posts', { resource: Post, live: true, before: [() => { if (shared.broken) throw new Error('Down') }] })`,
        {},
        { live: { streamTime: 200 } },
      )
      let streams = 0
      server.on('request', ({ url }) => (streams += url.startsWith('/_waypost/live')))
      const view = follow(db.collection('posts').find())
      await eventually(() => streams > 1)
      expect([view.states, view.errors]).to.eql([[''], []])
      shared.broken = true
      await Post.insert({ title: 'a' })
      expect((await view.failure()).status).to.equal(500)
      shared.broken = false
      await view.shows('a')
    })

    it('has heartbeats, and is not held back by compression', async () => {
      const { url, Post } = await serveBlog(
        undefined,
        {},
        { use: [compression({ threshold: 0 })], live: { heartbeatTime: 20 } },
      )
      const stream = await openStream(url, ['/posts'], { 'accept-encoding': 'gzip' })
      await stream.has('event: result')
      await Post.insert({ title: 'at once' })
      await Promise.all([stream.has('["added",0,{"id":1,"title":"at once"'), stream.has('\n:\n\n')])
      expect(stream.response.headers.get('x-accel-buffering')).to.equal('no')
    })

    it('queues nothing for a reader that lags, and gives it the latest when it reads again', async () => {
      const { server, url, Post } = await serveBlog()
      const open = countStreams(server)
      await Post.insert({ title: 'a' })
      const socket = connectSocket(server.address().port, '127.0.0.1').pause()
      afterTest(() => socket.destroy())
      socket.write('GET /_waypost/live?query=/posts HTTP/1.1\r\nHost: localhost\r\n\r\n')
      const [response] = await eventually(() => open.size > 0 && [...open])
      const pacer = await openStream(url, ['/posts'])
      const size = 500_000
      for (let round = 0, lagging = 0; lagging < 5; round++) {
        pacer.text = ''
        await Post.update(1, { extra: `${'x'.repeat(size)}round ${round}` })
        await pacer.has(`round ${round}`)
        if (response.writableLength > 0) lagging++
      }
      expect(response.writableLength).to.be.below(2 * size)
      await Post.update(1, { extra: 'the latest' })
      let tail = ''
      socket.on('data', (chunk) => (tail = (tail + chunk).slice(-500))).resume()
      await eventually(() => tail.includes('the latest'))
    })

    it('is cut off from a reader that has stopped for good', async () => {
      const { server, Post } = await serveBlog(undefined, {}, { live: { heartbeatTime: 10 } })
      const open = countStreams(server)
      await Post.insert({ title: 'a', extra: 'x'.repeat(500_000) })
      const socket = connectSocket(server.address().port, '127.0.0.1')
        .pause()
        .on('error', () => {})
      afterTest(() => socket.destroy())
      socket.write('GET /_waypost/live?query=/posts HTTP/1.1\r\nHost: localhost\r\n\r\n')
      await once(server, 'request')
      await eventually(() => Post.update(1, { $inc: { likes: 1 } }).then(() => open.size === 0))
    })

    it('answers a preflight where the app is mounted', async () => {
      const { app } = await serveBlog(undefined, {}, { cors: { origin: 'https://other.example' } })
      await (
        await listen(express().use('/app', app))
      )
        .options('/app/_waypost/live')
        .set({ Origin: 'https://other.example', 'Access-Control-Request-Headers': 'authorization' })
        .expect('Access-Control-Allow-Headers', 'authorization')
    })

    it('is refused past the limits, which free up again', async () => {
      for (const [live, status] of [
        [{ subscriptions: 2 }, 503],
        [{ perClient: 2 }, 429],
      ]) {
        const { url } = await serveBlog(undefined, {}, { live })
        const full = await openStream(url, ['/posts', '/posts?page=2'])
        const { response } = await openStream(url, ['/posts'])
        expect([response.status, response.headers.get('retry-after')]).to.eql([status, '5'])
        full.close()
        await eventually(async () => (await openStream(url, ['/posts'])).response.ok)
      }
    })
  })
})
