import { expect } from 'chai'
import { InvalidQueryError, StaleVersionError, ValidationError } from 'waypost/client'
import { failureOf } from '../support/app.js'
import { connect, follow, serveBlog, titled } from './support.js'

const paths = { comments: 'posts/:postId/comments' }

describe('a Resource on a remote database', () => {
  it('gives records, with their getters, dates and relations', async () => {
    const server = await serveBlog()
    await server.Post.insertMany(titled(12))
    await server.Comment.insert({ postId: 2, body: 'hi' })
    const { Post, Comment } = await server.remoteModels({ paths })

    const post = await Post.get('2', { include: 'comments' })
    expect([post.shout, post.note, post.isNew, post.changes]).to.eql(['P2', undefined, false, {}])
    expect(post.comments[0]).to.be.instanceOf(Comment)
    expect(post.comments[0].createdAt).to.be.instanceOf(Date)
    expect(await Post.find({ owner: 'ann', views: 0 }).sort('-likes')).to.have.length(12)
    expect((await Post.find().include('comments').page(1)).items.map((one) => one.comments.length)).to.eql([
      0, 1, 0, 0, 0,
    ])
    expect((await Post.search('p3').select('title').first()).toJSON()).to.eql({
      id: 3,
      title: 'p3',
      version: 1,
    })
    expect((await Post.load(await Post.get(2), 'comments')).comments).to.have.length(1)
    expect((await Comment.findOne({ postId: 2 }, { include: 'post' })).post.shout).to.equal('P2')
    expect((await failureOf(Comment.get(1))).code).to.equal('CLIENT_PATH_INCOMPLETE')
    expect(await failureOf(() => Post.find({ 'comments.body': 'hi' }))).to.be.instanceOf(InvalidQueryError)
  })

  it('saves, updates, reloads and deletes, minding versions', async () => {
    const server = await serveBlog()
    const { Post } = await server.remoteModels()
    const post = await new Post({ title: 'a', due: new Date(1) }).save()
    const copy = await Post.get(post.id)
    await post.assign({ title: 'b', due: undefined }).save()
    await post.update({ $inc: { likes: 2 } })
    expect(post.toJSON()).to.eql((await server.Post.get(1)).toJSON())
    expect([post.title, post.likes, post.due, post.version]).to.eql(['b', 2, undefined, 3])

    expect(await failureOf(copy.update({ title: 'c' }))).to.be.instanceOf(StaleVersionError)
    expect(await failureOf(copy.delete())).to.be.instanceOf(StaleVersionError)
    expect((await copy.reload()).title).to.equal('b')
    expect(await Post.update(1, { $push: { tags: 'x' } })).to.deep.include({ tags: ['x'] })
    expect(await Post.delete(1)).to.be.instanceOf(Post)
    expect(await server.Post.count()).to.equal(0)
  })

  it('sends the writes to a record in the order of the calls, however long each takes to validate', async () => {
    const server = await serveBlog()
    const { Post } = await server.remoteModels()
    await server.Post.insertMany(titled(2))
    const fields = { title: 'first', owner: 'bob', likes: 3, tags: ['a'] }
    await Promise.all([Post.update(1, fields), Post.update(1, { title: 'second' })])
    await Promise.all([Post.update(2, fields), Post.delete(2)])
    expect((await server.Post.find()).map(({ title }) => title)).to.eql(['second'])
  })

  it('saves a record again while it is being saved', async () => {
    const server = await serveBlog(
      `this.resource('posts', { resource: Post, before: [() => shared.onRequest?.()] })`,
    )
    const { Post } = await server.remoteModels()
    const post = await Post.insert({ title: 'off' })
    for (const title of ['off', 'other']) {
      const arrived = new Promise((resolve) => (server.shared.onRequest = resolve))
      const first = post.update({ title: 'on' })
      await arrived
      await Promise.all([first, post.update({ title })])
      expect([(await server.Post.get(1)).title, post.changes]).to.eql([title, {}])
    }
    await Promise.all([post.update({ $inc: { likes: 1 } }), post.update({ $inc: { likes: 1 } })])
    expect(post.likes).to.equal(2)
    await Promise.all([post.update({ title: 'last' }), post.delete()])
    expect(await server.Post.count()).to.equal(0)
  })

  it('finishes the writes that are still being validated before the database closes', async () => {
    const server = await serveBlog()
    const [db, { Post }] = [await connect(server.url), server.defineModels()]
    await db.register(Post)
    void Post.insert({ title: 'a' })
    await db.close()
    expect(await server.Post.count()).to.equal(1)
  })

  it('writes through a nested path, and leaves transforms and hooks to the server', async () => {
    const server = await serveBlog()
    await server.Post.insert({ title: 'a' })
    const { Comment } = await server.remoteModels({ paths })
    Comment.hook('beforeCreate', () => expect.fail('ran in the client'))
    const comment = await Comment.insert({ postId: 1, body: 'hi' })
    expect(comment.body).to.equal('hi!')
    expect((await comment.update({ body: 'ho' })).body).to.equal('ho!')
    expect((await Comment.updateOne({ id: 1, postId: 1 }, { body: 'hu' })).body).to.equal('hu!')
    await comment.delete()
    expect(await server.Comment.count()).to.equal(0)
  })

  it('fails validation as the server does, and without a request where it can', async () => {
    const server = await serveBlog()
    const { Post } = await server.remoteModels()
    for (const fields of [{ title: '', likes: -1 }, { likes: 1.5 }, { titel: 'a' }, {}]) {
      const error = await failureOf(Post.insert(fields))
      expect(error).to.be.instanceOf(ValidationError)
      expect(error.errors).to.eql((await failureOf(server.Post.insert(fields))).errors)
    }
    // Only the last could have been put right by the server.
    expect(server.logs.filter(({ method }) => method === 'POST')).to.have.length.at.most(1)
  })

  it('refuses what takes a transaction', async () => {
    const { Post } = await (await serveBlog()).remoteModels()
    const calls = [
      () => Post.insertMany(titled(2)),
      () => Post.deleteMany({}),
      () => Post.updateMany({}, {}),
      () => Post.deleteOne({ title: 'a' }),
      () => Post.put({ id: 1 }),
      () => Post.watch(1, () => {}),
    ]
    for (const call of calls)
      expect((await failureOf(call)).code, String(call)).to.equal('CLIENT_UNSUPPORTED')
  })

  it('is observed as records, with changes to what they include', async () => {
    const server = await serveBlog()
    const { Post, Comment } = await server.remoteModels()
    const view = follow(Post.find().include('comments').limit(3))
    await view.shows('')
    await Post.insert({ title: 'a' })
    await server.Comment.insert({ postId: 1, body: 'hi' })
    await view.until(([post]) => post?.comments.length === 1)
    expect(view.list[0].comments[0]).to.be.instanceOf(Comment)
  })
})
