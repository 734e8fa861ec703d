import { expect } from 'chai'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { belongsTo, hasMany, Resource, z } from 'waypost/model'
import { blog, codeOf, errorsOf, failureOf, inMemory, json, onEachStore, titles } from './setup.js'

async function queriesOf(work) {
  const names = []
  const listener = ({ collection }) => names.push(collection)
  subscribe('waypost:query', listener)
  await work().finally(() => unsubscribe('waypost:query', listener))
  return names
}

onEachStore('relations', (the) => {
  it('includes each kind, nested, without hidden attributes', async () => {
    const { Post, User } = await blog(the.db)
    const [a, , c] = await Post.find()
      .include('author.profile', 'comments.author')
      .include('commenters.profile')
    const bo = { id: 2, name: 'Bo' }
    expect(a.author).to.be.instanceOf(User)
    expect(json(a)).to.eql({
      id: 1,
      title: 'A',
      authorId: 1,
      author: { id: 1, name: 'Ann', profile: null },
      comments: [
        { id: 2, text: 'second', postId: 1, authorId: 2, author: bo },
        { id: 1, text: 'first', postId: 1, authorId: 2, author: bo },
      ],
      commenters: [{ ...bo, profile: { id: 1, userId: 2, bio: 'Reads' } }],
    })
    expect(json(c)).to.deep.include({ author: null, comments: [], commenters: [] })
  })

  it('costs one query for each relation, whatever the number of rows', async () => {
    const { Post } = await blog(the.db)
    const many = Array.from({ length: 1200 }, (_, index) => index + 4)
    await the.db.collection('posts').insertMany(many.map((id) => ({ id, title: 'x', authorId: 1 })))
    await the.db.collection('comments').insertMany(many.map((postId) => ({ postId, text: 'x', authorId: 2 })))
    let all
    const queries = await queriesOf(
      async () => (all = await Post.find().include('comments.author', 'comments', 'author')),
    )
    expect(queries).to.eql(['posts', 'comments', 'users', 'users'])
    expect(all.at(-1).comments[0].author.name).to.equal('Bo')
  })

  it('filters on a relation', async () => {
    const { Post, User, Comment } = await blog(the.db)
    for (const [filter, expected] of [
      [{ 'author.name': 'Ann' }, 'AB'],
      [{ 'author.name': 'Ann', title: { $ne: 'A' } }, 'B'],
      [{ 'author.name': 'Nobody' }, ''],
      [{ $not: { 'author.name': 'Ann' } }, 'C'],
      [{ $or: [{ 'comments.text': /^th/ }, { title: 'C' }] }, 'BC'],
      [{ 'comments.author.profile.bio': 'Reads' }, 'A'],
      [{ 'commenters.name': 'Ann' }, 'B'],
      [{ 'comments.text': 'first', 'comments.id': 2 }, ''],
      [{ authorId: '1', 'author.id': '1' }, 'AB'],
    ]) {
      expect((await titles(Post.find(filter))).join(''), JSON.stringify(filter)).to.equal(expected)
    }
    const query = Post.find({ 'author.name': 'Ann' })
    expect((await query.page(1, 1)).total).to.equal(2)
    expect(await Comment.deleteMany({ 'post.title': 'A' })).to.equal(2)
    await User.update(1, { name: 'Anne' })
    expect(await query.count()).to.equal(0)
  })

  it('cascades all the way down, and undoes it all when a child refuses', async () => {
    const { User, Post, Comment } = await blog(the.db, 'cascade')
    const allow = Comment.hook(
      'beforeDelete',
      ({ text }) => text === 'third' && Promise.reject(new Error('kept')),
    )
    expect((await failureOf(User.delete(1))).message).to.equal('kept')
    expect([await User.count(), await Post.count(), await Comment.count()]).to.eql([2, 3, 3])
    allow()
    await User.deleteMany({ name: 'Ann' })
    expect([await User.count(), await titles(Post.find()), await Comment.count()]).to.eql([1, ['C'], 0])
  })

  it('restricts a delete while there are children', async () => {
    const { User, Post } = await blog(the.db, 'restrict')
    const ann = await User.get(1)
    for (const remove of [() => ann.delete(), () => User.delete(1), () => User.deleteMany({})]) {
      expect(await failureOf(remove)).to.include({ code: 'RESOURCE_IN_USE', status: 409 })
    }
    await Post.updateMany({}, { authorId: 2 })
    await ann.delete()
    expect(await User.count()).to.equal(1)
  })

  it('leaves no orphan when a child is added while its parent is deleted', async () => {
    const { Post, Comment } = await blog(the.db)
    const add = () => Comment.insert({ text: 'late', postId: 1, authorId: 1 })
    await Promise.allSettled([add(), Post.delete(1), add()])
    expect([await Post.get(1), await Comment.count({ postId: 1 })]).to.eql([undefined, 0])
  })
})

inMemory('relations', (the) => {
  it('clears the key of children, or leaves them, as declared', async () => {
    const { User, Post, Profile } = await blog(the.db, 'nullify')
    await User.deleteMany({})
    expect(await Post.count({ authorId: null })).to.equal(3)
    expect(await Profile.count()).to.equal(1)
  })

  it('needs a parent that exists', async () => {
    const { Post } = await blog(the.db)
    expect(await errorsOf(Post.insert({ title: 'x', authorId: 9 }))).to.eql({
      authorId: ['Author does not exist'],
    })
    expect(await errorsOf(Post.update(1, { $inc: { authorId: 5 } }))).to.have.keys('authorId')
    expect((await Post.update(1, { authorId: '2' })).authorId).to.equal(2)
  })

  it('includes on single records, selections, streams and records in hand', async () => {
    const { Post } = await blog(the.db)
    expect((await Post.get('1', { include: 'author' })).author.name).to.equal('Ann')
    expect((await Post.findOne({ title: 'B' }, { include: ['comments'] })).comments).to.have.length(1)
    expect((await Post.find().select('title').include('author').first()).author.name).to.equal('Ann')
    expect((await Post.load(await Post.find(), 'comments'))[0].comments).to.have.length(2)
    const counts = []
    for await (const post of Post.find().include('comments')) counts.push(post.comments.length)
    expect(counts).to.eql([2, 1, 0])
  })

  it('keeps included relations current on reload, and when the key changes', async () => {
    const { Post, Comment } = await blog(the.db)
    const post = await Post.get(2, { include: ['comments.author', 'author'] })
    await Comment.insert({ text: 'new', postId: 2, authorId: 2 })
    expect((await post.reload()).comments.map(({ author }) => author.name)).to.eql(['Bo', 'Ann'])
    expect((await post.update({ authorId: 2 })).author.name).to.equal('Bo')
  })

  it('indexes foreign keys', async () => {
    await blog(the.db)
    const names = async (name) => (await the.db.collection(name).indexes()).map((index) => index.name)
    expect([await names('comments'), await names('profiles')]).to.eql([['authorId', 'postId'], ['userId']])
  })

  it('ends a cascade that loops, and blames a unique value rather than the parent', async () => {
    class Node extends Resource.define('nodes', {
      attributes: { name: z.string(), parentId: z.int().optional() },
      indexes: [{ on: ['parentId', 'name'], unique: true }],
    }) {
      static relations = {
        parent: belongsTo(() => Node, 'parentId'),
        children: hasMany(() => Node, 'parentId', { onDelete: 'cascade' }),
      }
    }
    await the.db.register(Node)
    await Node.insertMany([{ name: 'a' }, { name: 'b', parentId: 1 }])
    expect(await errorsOf(Node.insert({ name: 'b', parentId: 1 }))).to.have.keys('name')
    await Node.update(1, { parentId: 2 })
    await Node.delete(1)
    expect(await Node.count()).to.equal(0)
  })

  it('refuses what it cannot answer', async () => {
    const { Post } = await blog(the.db)
    expect((await failureOf(() => Post.find().include('comments.auhtor'))).message).to.include(
      "Did you mean 'author'?",
    )
    expect(await codeOf(() => Post.find({ 'author.nmae': 'a' }))).to.equal('RESOURCE_UNKNOWN_ATTRIBUTE')
    expect(await codeOf(() => Post.find({ 'author.name': undefined }))).to.equal('QUERY_INVALID')
    expect(await codeOf(() => Post.find({ 'author.name': 'a' }).observe({}))).to.equal('QUERY_INVALID')
  })
})

inMemory('a pipeline', (the) => {
  it('keeps hidden attributes out of the JSON of documents that it nests or joins', async () => {
    const { User, Post } = await blog(the.db)
    const author = { from: 'users', localField: 'authorId', foreignField: 'id', as: 'author' }
    const results = [
      await Post.aggregate([{ $lookup: author }]),
      await Post.aggregate([{ $unionWith: 'users' }]),
      await User.aggregate([{ $group: { _id: null, all: { $push: '$$ROOT' } } }]),
      await User.aggregate([{ $facet: { first: [{ $limit: 1 }] } }]),
    ]
    for (const rows of results) expect(JSON.stringify(rows)).to.include('Ann').and.not.include('hush')
    expect(results[0][0].author[0].secret).to.equal('hush')
  })
})
