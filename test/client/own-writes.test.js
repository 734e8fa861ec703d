import { expect } from 'chai'
import { ValidationError } from 'waypost/client'
import { afterTest, eventually, failureOf } from '../support/app.js'
import { countStreams, extending, follow, serveBlog, titled } from './support.js'

describe("a live query with the client's own writes", () => {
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

  it('keeps its calls in order when a callback writes', async () => {
    const { db, Post } = await serveBlog()
    const posts = db.collection('posts')
    const [unread, writes] = [[], []]
    let begun = false
    posts.find({ likes: 0 }).observe({
      initial: () => (begun = true),
      added(post, index) {
        writes.push(posts.update(post.id, { $inc: { likes: 1 } }))
        unread.splice(index, 0, post.title)
      },
      removed: (_post, index) => unread.splice(index, 1),
    })
    await eventually(() => begun)
    await Post.insertMany([{ title: 'a' }, { title: 'b' }])
    await eventually(() => writes.length === 2)
    await Promise.all(writes)
    expect(unread).to.eql([])
  })

  it('does not go back to an earlier one when the stream lags behind the answers', async () => {
    const { db, server, Post } = await serveBlog()
    const open = countStreams(server)
    const posts = db.collection('posts')
    const view = follow(posts.find())
    await view.shows('')
    const [[response], held] = [open, []]
    response.write = (event) => held.push(event) > 0
    for (const write of [
      () => posts.insert({ title: 'a' }),
      () => posts.update(1, { title: 'b' }),
      () => posts.delete(1),
      () => Post.insert({ title: 'last' }),
    ]) {
      const count = held.length
      await write()
      await eventually(() => held.length > count)
    }
    const from = view.states.length
    delete response.write
    for (const event of held) response.write(event)
    await view.shows('last')
    expect(view.states.slice(from)).to.eql(['last'])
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

  it('takes back those that are out of their reach', async () => {
    const none = `scope(query) { return query.where({ owner: 'nobody' }) }`
    const { db, Post } = await serveBlog(undefined, {
      'app/routes/posts/update.js': extending('UpdateRoute', none),
      'app/routes/posts/destroy.js': extending('DestroyRoute', none),
    })
    await Post.insert({ title: 'a' })
    const posts = db.collection('posts')
    const view = follow(posts.find())
    await view.shows('a')
    await failureOf(posts.update(1, { title: 'b' }))
    await posts.delete(1)
    expect(view.states).to.eql(['a', 'b', 'a', '', 'a'])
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
