import { expect } from 'chai'
import fc from 'fast-check'
import { Resource, z } from 'waypost/model'
import { castFields } from '../../../dist/model/resource/cast-fields.js'
import { blog, errorsOf, failureOf, inMemory, json, markUntrusted, posts } from './setup.js'

inMemory('data from a request', (the) => {
  it('never becomes an operator', async () => {
    const { Post, User } = await blog(the.db)
    const body = markUntrusted({ any: { $ne: null }, list: [{ $ne: null }] })
    for (const filter of [
      { title: body.any },
      { id: body.any },
      { id: { $in: body.list } },
      { authorId: { $eq: body.any } },
      { $or: [{ 'author.secret': body.any }] },
      { title: new Post(markUntrusted({ title: { $ne: null } })).title },
      markUntrusted({ title: { $ne: null } }),
    ]) {
      expect(await Post.findOne(filter), JSON.stringify(filter)).to.equal(undefined)
    }
    expect(await User.deleteMany({ secret: body.any })).to.equal(0)
    const logical = markUntrusted({ $or: [{ title: 'A' }] })
    for (const filter of [logical, { ...logical }, { $and: [logical] }]) {
      expect(await failureOf(Post.findOne(filter))).to.include({ status: 400 })
    }
  })

  it('cannot filter or sort on a hidden attribute or a relation, or learn of one', async () => {
    const { Post, User } = await blog(the.db)
    for (const build of [
      () => User.find(markUntrusted({ secret: 'hush' })),
      () => User.find({ $or: [markUntrusted({ secre: 'hush' })] }),
      () => User.find().sort(markUntrusted({ secret: 1 })),
      () => Post.find(markUntrusted({ 'author.secret': 'hush' })),
    ]) {
      const error = await failureOf(build)
      expect(error).to.include({ code: 'RESOURCE_UNKNOWN_ATTRIBUTE', status: 400 })
      expect(error.message).not.to.match(/(mean|from).*secret/)
    }
  })

  it('writes only what a request may write', async () => {
    const Post = await posts(the.db, { timestamps: true })
    const body = (title) =>
      markUntrusted({ title, id: 7, views: 9, note: 'n', x: 1, createdAt: new Date(0), $inc: { views: 1 } })
    const post = await Post.insert(body('a'))
    await post.update(body('b'))
    await Post.updateMany({}, body('c'))
    await Post.merge(1, body('d'))
    const { createdAt, updatedAt, ...doc } = await the.db.collection('posts').get(1)
    expect(doc).to.eql({ id: 1, title: 'd', draft: true, views: 0, tags: [] })
    expect([createdAt, updatedAt]).not.to.deep.include(new Date(0))
    expect(await failureOf(post.update({ ...markUntrusted({ $inc: { views: 1 } }) }))).to.include({
      status: 400,
    })
    expect(await errorsOf(post.update(markUntrusted({ title: { $set: 'x' } })))).to.have.keys('title')
  })

  it('writes under $set only what it would as plain fields', async () => {
    const Post = await posts(the.db, { versioned: true })
    const post = await Post.insert({ title: 'a', note: 'kept', place: { city: 'Oslo' } })
    const fields = {
      title: 'b',
      draft: 'off',
      place: { city: '' },
      views: 9,
      note: 'x',
      'tags.0': 'x',
      $inc: {},
    }
    await Post.update(1, { $set: markUntrusted(fields), $inc: { views: 1 } })
    await post.reload()
    expect(json(post)).to.eql({ id: 1, title: 'b', draft: false, views: 1, tags: [], version: 2 })
    expect(post.note).to.equal('kept')
    const stale = { $set: markUntrusted({ title: 'c', version: '1' }) }
    expect(await failureOf(post.update(stale))).to.include({ status: 409 })
  })

  it('cannot bring a $set or an $unset of its own', async () => {
    const Post = await posts(the.db)
    await Post.insert({ title: 'a' })
    const things = the.db.collection('posts')
    const body = markUntrusted({ title: 'b' })
    for (const sent of [{ $set: { title: 'b' } }, { $unset: { note: true } }]) {
      const changes = { $set: body, ...markUntrusted(sent) }
      for (const target of [Post, things])
        expect(await failureOf(target.update(1, changes))).to.include({ code: 'QUERY_INVALID' })
    }
    expect(await things.update(1, { $set: body })).to.include({ title: 'b' })
  })

  it('clears blank fields of a form, and leaves absent ones alone', async () => {
    const Post = await posts(the.db, { versioned: true })
    const post = await Post.insert({ title: 'a', tags: ['x'], at: new Date(0), place: { city: 'Oslo' } })
    await post.update(
      markUntrusted({ draft: 'false', tags: [''], at: '', place: { city: '', floor: '' }, version: '1' }),
    )
    expect(json(post)).to.eql({ id: 1, title: 'a', draft: false, views: 0, tags: [], at: null, version: 2 })
  })
})

describe('casting by declared type', () => {
  const Thing = Resource.define('things', {
    attributes: {
      name: z.string(),
      nick: z.string().optional(),
      age: z.int().nullable(),
      price: z.number(),
      on: z.boolean(),
      at: z.date().optional(),
      level: z.literal([1, 2]),
      list: z.array(z.int()),
      stops: z.array(z.object({ at: z.date() })),
    },
  })
  const at = new Date('2024-03-01T10:30:00Z')

  for (const [source, name, given, expected] of [
    ['text', 'name', '007', '007'],
    ['text', 'name', '', ''],
    ['text', 'name', 'a\r\nb', 'a\nb'],
    ['text', 'nick', '', undefined],
    ['text', 'age', ' 42 ', 42],
    ['text', 'age', ' ', null],
    ['text', 'price', '', undefined],
    ['text', 'price', '-1.5e1', -15],
    ['text', 'price', '0x10', '0x10'],
    ['text', 'price', '1e999', '1e999'],
    ['text', 'price', ['1', '2'], ['1', '2']],
    ['text', 'on', 'on', true],
    ['text', 'on', 'false', false],
    ['text', 'on', ['false', 'true'], true],
    ['text', 'on', 'maybe', 'maybe'],
    ['text', 'at', '2024-03-01T10:30', at],
    ['text', 'at', '2024-03-01T11:30:00.000+01:00', at],
    ['text', 'at', '2024-03-01', new Date('2024-03-01T00:00Z')],
    ['text', 'at', '2024-02-30', '2024-02-30'],
    ['text', 'at', '1', '1'],
    ['text', 'level', '2', 2],
    ['text', 'list', '1', [1]],
    ['text', 'list', '', []],
    ['text', 'list', { 0: '1', 30: '2' }, [1, 2]],
    ['json', 'stops', [{ at: at.toISOString() }], [{ at }]],
    ['json', 'at', null, undefined],
    ['json', 'age', null, null],
    ['json', 'age', '42', '42'],
    ['json', 'nick', '', ''],
    ['json', 'name', at.toISOString(), at.toISOString()],
  ]) {
    it(`reads ${JSON.stringify(given)} in ${source} for ${name}`, () => {
      expect(castFields(Thing, { [name]: given }, source)).to.eql({ [name]: expected })
    })
  }

  it('gives back what was printed, and never throws', () => {
    const dates = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
    const prices = fc.double({ noNaN: true, noDefaultInfinity: true }).map((price) => price + 0)
    const names = fc.constantFrom('name', 'age', 'on', 'at', 'level', 'list', 'stops')
    const holds = (at, price, junk) => {
      expect(castFields(Thing, { at: at.toISOString(), price: String(price) }, 'text')).to.eql({ at, price })
      expect(Object.keys(castFields(Thing, junk, 'text'))).to.have.members(Object.keys(junk))
    }
    fc.assert(fc.property(dates, prices, fc.dictionary(names, fc.jsonValue()), holds), { seed: 4 })
  })
})
