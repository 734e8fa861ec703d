import { AsyncLocalStorage } from 'node:async_hooks'
import { join } from 'node:path'
import { expect } from 'chai'
import express from 'express'
import { map } from 'waypost'
import { afterTest, eventually, failureOf, listen, project } from '../support/app.js'
import { connect, extending, follow, openStream, serveBlog } from './support.js'

describe('access to a live query', () => {
  const GUARDED = `this.resource('posts', {
      resource: Post,
      live: true,
      before: [(route) => shared.banned?.includes(route.request.headers.user) && route.reject(403, 'Banned')],
      scope: (query, route) => query.where({ owner: route.request.headers.user }),
    })`

  it('follows the scope of each subscriber, hides what is hidden, and ends before the next change once lost', async () => {
    const { url, Post, shared } = await serveBlog(GUARDED)
    const [ann, bob] = await Promise.all(['ann', 'bob'].map((user) => openStream(url, ['/posts'], { user })))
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
    const [ann, bob] = await Promise.all(['ann', 'bob'].map((user) => openStream(url, ['/posts'], { user })))
    await Promise.all([ann.has('event: result'), bob.has('event: result')])
    await Post.insertMany([{ title: 'hers' }, { title: 'his', owner: 'bob' }])
    await Promise.all([ann.has('hers'), bob.has('"his"')])
    expect([ann.text.includes('"his"'), bob.text.includes('hers')]).to.eql([false, false])
  })

  describe('where middleware keeps the user in an async context', () => {
    async function serveWithUser(map) {
      const user = new AsyncLocalStorage()
      afterTest(() => user.disable())
      const signIn = ({ headers }, _response, next) => (headers.user ? user.run(headers.user, next) : next())
      const blog = await serveBlog(map, {}, { use: [signIn] })
      blog.shared.user = user
      return { ...blog, user }
    }

    it('is not that of whoever wrote', async () => {
      const { url, Post } = await serveWithUser(
        `this.resource('posts', { resource: Post, live: true, scope: (query) => shared.user.getStore() ? query : query.where({ likes: 0 }) })`,
      )
      await Post.insert({ title: 'for members', likes: 1 })
      const stream = await openStream(url, ['/posts'])
      await stream.has('event: result')
      await (
        await connect(url, { headers: { user: 'ann' } })
      )
        .collection('posts')
        .insert({ title: 'for all' })
      await stream.has('for all')
      expect(stream.text).not.to.include('for members')
    })

    it("follows what an included model's toJSON shows each subscriber", async () => {
      const { url, Post, Comment, user } = await serveWithUser()
      Comment.prototype.toJSON = () => ({ reader: user.getStore() })
      await Post.insert({ title: 'a' })
      await Comment.insert({ postId: 1, body: 'b' })
      for (const name of ['ann', 'bob']) {
        const stream = await openStream(url, ['/posts?include=comments'], { user: name })
        await stream.has('event: result')
        expect(stream.text).to.include(`"reader":"${name}"`)
      }
    })
  })

  it('is judged by a request that has its headers, and closes, as any other', async () => {
    const [seen, open] = [[], new Set()]
    function note(request, _response, next) {
      if (request.path === '/posts') open.add(request.on('close', () => open.delete(request)))
      seen.push([request.headers.user, request.headersDistinct.user])
      next()
    }
    const { url } = await serveBlog(undefined, {}, { use: [note] })
    await (await openStream(url, ['/posts'], { user: 'ann' })).has('event: result')
    expect(seen[1]).to.eql(seen[0])
    await eventually(() => open.size === 0)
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

  it("includes only what the included model's scope shows each subscriber", async () => {
    const { url, Post, Comment } = await serveBlog(`
        this.resource('posts', { resource: Post, live: true, include: ['comments'] })
        this.resource('comments', { resource: Comment, scope: (query, route) => query.where({ body: route.request.headers.user + '!' }) })`)
    await Post.insert({ title: 'a' })
    const views = {}
    for (const user of ['ann', 'bob']) {
      const db = await connect(url, { headers: { user } })
      views[user] = follow(db.collection('posts').find().include('comments'))
      await views[user].shows('a')
    }
    await Comment.insertMany(['ann', 'bob'].map((body) => ({ postId: 1, body })))
    for (const [user, view] of Object.entries(views)) {
      await view.until(([post]) => post.comments.length > 0)
      expect(view.list[0].comments.map(({ body }) => body)).to.eql([`${user}!`])
    }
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
