import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { expect } from 'chai'
import fc from 'fast-check'
import { afterTest, eventually } from '../support/app.js'
import { countStreams, follow, openStream, serveBlog, titled } from './support.js'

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

  it('blames the skip, where that is what makes the page too large', async () => {
    const { db, Post } = await serveBlog()
    await Post.insertMany(titled(12))
    const view = follow(db.collection('posts').find().skip(9).limit(2))
    expect((await view.failure()).message).to.match(/CLIENT_RESULT_CUT.*multiple of the limit/)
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
})
