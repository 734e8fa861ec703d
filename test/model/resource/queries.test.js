import { expect } from 'chai'
import { z } from 'waypost/model'
import {
  afterTest,
  codeOf,
  errorsOf,
  eventually,
  failureOf,
  inMemory,
  json,
  onEachStore,
  posts,
  resource,
  titles,
} from './setup.js'

const three = [
  { title: 'red fox', views: 3 },
  { title: 'red hen', views: 1, draft: false },
  { title: 'owl', views: 2 },
]

onEachStore('queries of a Resource', (the) => {
  it('filters, sorts, searches, pages and streams records', async () => {
    const Post = await posts(the.db, { search: ['title'], pageSize: 1, maxPageSize: 2 })
    await Post.insertMany(three)
    const byViews = Post.find().sort('-views')
    expect(await titles(byViews.where({ views: { $lt: 3 } }))).to.eql(['owl', 'red hen'])
    expect(await titles(byViews.skip(1).limit(1))).to.eql(['owl'])
    expect(await titles(Post.find((post) => post.shout === 'OWL'))).to.eql(['owl'])
    expect(await titles(Post.search('red').where({ draft: true }))).to.eql(['red fox'])
    expect(await byViews.page(2)).to.include({ number: 2, size: 1, total: 3, pages: 3 })
    const page = await byViews.page(1, 500)
    expect(page).to.include({ size: 2, pages: 2 })
    expect(await titles((await byViews.after(page.next).batch()).items)).to.eql(['red hen'])
    const shouts = []
    for await (const post of byViews) shouts.push(post.shout)
    expect(shouts).to.eql(['RED FOX', 'OWL', 'RED HEN'])
  })

  it('casts an id by its declared type, never by its look', async () => {
    const Item = await resource(the.db, {})
    const Agent = await resource(the.db, { id: z.string() }, {}, 'agents')
    await Item.insert({ id: 5 })
    await Agent.insertMany([{ id: '007' }, { id: '7' }])
    expect((await Item.get('5')).id).to.equal(5)
    expect(await Item.count({ id: { $in: ['5', 'abc'] } })).to.equal(1)
    for (const id of [
      'abc',
      '05',
      '5.0',
      ' 5',
      '5e0',
      '',
      '9'.repeat(30),
      null,
      undefined,
      ['5'],
      { $gt: 0 },
    ]) {
      expect(await Item.get(id), String(id)).to.equal(undefined)
    }
    expect(await failureOf(Item.update('abc', {}))).to.include({ status: 404 })
    expect([(await Agent.get('007')).id, (await Agent.get(7)).id]).to.eql(['007', '7'])
    expect(await errorsOf(Agent.insert({}))).to.eql({ id: ['Id is required'] })
    expect(await errorsOf(Agent.insert({ id: '7' }))).to.eql({ id: ['Id is already taken'] })
  })

  it('makes its indexes when registered, and again after a drop', async () => {
    const terms = (title) => [title[0]]
    const Post = await posts(the.db, { indexes: [{ on: ['draft', '-views'] }, { on: ['title'], terms }] })
    await Post.drop()
    await Post.insertMany(three)
    expect(await titles(Post.lookup('title', 'r').sort('views'))).to.eql(['red hen', 'red fox'])
    if (the.store !== 'sqlite') return
    for (const draft of [true, false]) {
      const { index, leftover } = await Post.find({ draft }).sort('-views').limit(1).explain()
      expect({ index, leftover }).to.eql({ index: 'draft,-views', leftover: [] })
    }
  })
})

inMemory('queries of a Resource', (the) => {
  it('makes ids of other kinds, under other names', async () => {
    const Token = await resource(the.db, {}, { ids: 'uuid' })
    const Country = await resource(
      the.db,
      { code: z.string(), name: z.string() },
      { primaryKey: 'code' },
      'countries',
    )
    expect(await Token.get((await Token.insert({})).id))
      .to.have.property('id')
      .with.length(36)
    await (await Country.insert({ code: 'no', name: 'Norge' })).update({ name: 'Norway' })
    expect(json(await Country.get('no'))).to.eql({ code: 'no', name: 'Norway' })
  })

  it('selects attributes, and saves such a record without harm to the rest', async () => {
    const Post = await posts(the.db, { versioned: true })
    await Post.insert({ title: 'a', draft: false, tags: ['x'] })
    expect(json(await Post.find().select('-tags', '-views'))).to.eql([
      { id: 1, title: 'a', draft: false, version: 1 },
    ])
    const [post] = await Post.find().select('title')
    expect(json(post)).to.eql({ id: 1, title: 'a', version: 1 })
    await post.update({ title: 'b' })
    expect(await Post.get(1)).to.deep.include({ title: 'b', draft: false, tags: ['x'] })
  })

  it('reports on records', async () => {
    const Post = await posts(the.db)
    await Post.insertMany(three)
    expect(await Post.aggregate([{ $group: { _id: null, views: { $sum: '$views' } } }])).to.eql([
      { _id: null, views: 6 },
    ])
    const sum = (_, values) => values.reduce((a, b) => a + b)
    const byInitial = await Post.mapReduce((post, emit) => emit(post.shout[0], post.views), sum, {
      filter: { draft: true },
    })
    expect(byInitial).to.eql([
      { key: 'O', value: 2 },
      { key: 'R', value: 3 },
    ])
  })

  it('observes records', async () => {
    const Post = await posts(the.db)
    const seen = []
    const note = (name) => (post) => seen.push(`${name} ${[post].flat().map(({ shout }) => shout)}`)
    await Post.insert({ title: 'a' })
    const observer = {
      initial: note('initial'),
      added: note('added'),
      changed: note('changed'),
      removed: note('removed'),
    }
    afterTest(Post.find({ draft: true }).sort('views').observe(observer).stop)
    for (const write of [
      () => Post.insert({ title: 'b' }),
      () => Post.update(2, { title: 'c' }),
      () => Post.delete(1),
    ]) {
      const count = await eventually(() => seen.length)
      await write()
      await eventually(() => seen.length > count)
    }
    expect(seen).to.eql(['initial A', 'added B', 'changed C', 'removed A'])
  })

  it('refuses a name that is no attribute, at once', async () => {
    const Post = await posts(the.db)
    for (const build of [
      () => Post.find({ titel: 'a' }),
      () => Post.find({ $or: [{ $not: { 'titel.x': 'a' } }] }),
      () => Post.find().sort('-titel'),
      () => Post.find().select('titel'),
      () => Post.find().distinct('titel'),
      () => Post.deleteMany({ titel: { $ne: 'a' } }),
    ]) {
      expect((await failureOf(build)).message).to.match(/RESOURCE_UNKNOWN_ATTRIBUTE.*Did you mean 'title'/)
    }
  })

  it('never takes a missing filter for every record', async () => {
    const Post = await posts(the.db)
    await Post.insert({ title: 'a' })
    for (const call of [
      () => Post.deleteMany(),
      () => Post.deleteOne(),
      () => Post.deleteMany({ id: undefined }),
      () => Post.deleteMany({ draft: undefined }),
      () => Post.deleteMany(Post.find({ title: 'b' })),
      () => Post.deleteMany(async () => false),
      () => Post.updateMany(undefined, { draft: false }),
      () => Post.findOne(),
      () => Post.search('a'),
    ]) {
      expect(await codeOf(call), String(call)).to.equal('QUERY_INVALID')
    }
    expect(await Post.deleteMany({ id: { $in: [] } })).to.equal(0)
    expect(await Post.deleteMany({})).to.equal(1)
  })
})
