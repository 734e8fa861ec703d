import { expect } from 'chai'
import fc from 'fast-check'
import { inspect } from 'node:util'
import { openDatabase, z } from 'waypost/model'
import {
  afterTest,
  codeOf,
  errorsOf,
  failureOf,
  inMemory,
  json,
  onEachStore,
  posts,
  resource,
} from './setup.js'

inMemory('a record', (the) => {
  let Post
  beforeEach(async () => (Post = await posts(the.db)))

  it('starts with its defaults, and is stored only when saved', async () => {
    const post = new Post({ title: ' a ' })
    expect(post).to.include({ isNew: true, draft: true })
    expect(await Post.count()).to.equal(0)
    expect(await post.save()).to.equal(post)
    expect(post).to.include({ isNew: false, id: 1, title: 'a' })
  })

  it('is an instance of the subclass, with its getters and fields', async () => {
    class Cached extends Post {
      cache = new Map()
    }
    await Post.insert({ title: 'a' })
    for (const post of [
      await Cached.get(1),
      await Cached.findOne({}),
      (await Cached.find().page()).items[0],
    ]) {
      expect(post).to.be.instanceOf(Cached).and.include({ shout: 'A' })
      expect(post.cache).to.be.a('map')
    }
  })

  it('shares no default with another record', () => {
    new Post().tags.push('x')
    expect(new Post().tags).to.eql([])
  })

  it('reports changes, those made in place included', async () => {
    const post = await Post.insert({ title: 'a', place: { city: 'Oslo' }, at: new Date(0) })
    expect(post.changes).to.eql({})
    post.tags.push('x')
    post.place.city = 'Rome'
    post.at.setTime(5)
    post.note = 'n'
    post.title = 'a'
    expect(post.changes).to.eql({
      tags: { from: [], to: ['x'] },
      place: { from: { city: 'Oslo' }, to: { city: 'Rome' } },
      at: { from: new Date(0), to: new Date(5) },
      note: { from: undefined, to: 'n' },
    })
    await post.save()
    expect(post.changes).to.eql({})
    expect(await Post.get(1)).to.deep.include({
      tags: ['x'],
      place: { city: 'Rome' },
      at: new Date(5),
      note: 'n',
    })
  })

  it('tells null from a missing value', async () => {
    const post = await Post.insert({ title: 'a' })
    await post.update({ at: null })
    expect(await the.db.collection('posts').get(1)).to.have.property('at', null)
    await post.update({ at: undefined })
    expect(await the.db.collection('posts').get(1)).not.to.have.property('at')
  })

  it('resets some changes or all', async () => {
    const post = await Post.insert({ title: 'a' })
    post.assign({ title: 'b', draft: false, at: new Date() }).tags.push('x')
    expect(post.reset('title').changes).to.have.keys('draft', 'at', 'tags')
    expect(post.reset().toJSON()).to.eql({ id: 1, title: 'a', draft: true, views: 0, tags: [] })
    expect(new Post({ title: 'a', draft: false }).reset().toJSON()).to.eql({
      draft: true,
      views: 0,
      tags: [],
    })
  })

  it('reloads what is stored, and fails when that is gone', async () => {
    const post = await Post.insert({ title: 'a' })
    await Post.update(1, { title: 'b' })
    expect(await post.assign({ draft: false }).reload()).to.include({ title: 'b', draft: true })
    await post.delete()
    expect(await failureOf(post.reload())).to.include({ status: 404 })
    expect(await failureOf(post.update({ title: 'c' }))).to.include({ status: 404 })
    expect(await codeOf(new Post().delete())).to.equal('RESOURCE_NOT_SAVED')
  })

  it('keeps a hidden attribute out of JSON, spreads and logs, at any depth', async () => {
    const post = await Post.insert({ title: 'a', tags: ['x'], note: 'secret' })
    expect(post.note).to.equal('secret')
    const rows = await Post.aggregate([{ $match: {} }])
    const shown = [post, { nested: [{ post }] }, { ...post }, await Post.find().select('note'), rows]
    expect(JSON.stringify(shown) + inspect(shown, { depth: 9 })).not.to.include('secret')
    expect({ ...post }).to.deep.include({ title: 'a', tags: ['x'] })
    expect(inspect(post)).to.match(/^Post {[^]*tags: \[ 'x' \]/)
  })

  it('writes dates in its JSON as JSON does', () => {
    const dates = fc.oneof(fc.date(), fc.date({ min: new Date('0900-01-01'), max: new Date('9999-12-31') }))
    const agrees = (at) => void expect(new Post({ at }).toJSON().at).to.equal(at.toJSON())
    fc.assert(fc.property(dates, agrees), { seed: 4, numRuns: 500 })
  })

  it('keeps an edit that was made while a save was under way', async () => {
    const Slow = await resource(the.db, { a: z.int(), b: z.int(), list: z.array(z.int()).default([]) })
    const thing = await Slow.insert({ a: 1, b: 1 })
    let saving
    await the.db.transaction(async () => {
      saving = thing.assign({ a: 2 }).save()
      await Promise.resolve()
      thing.b = 2
      await saving
    })
    await thing.save()
    expect(json(await Slow.get(1))).to.include({ a: 2, b: 2 })
  })

  it('validates an edit that slips in during an async rule', async () => {
    let thing
    const Thing = await resource(the.db, { a: z.int().max(5), b: z.int().refine(async () => (thing.a = 9)) })
    thing = new Thing({ a: 1, b: 1 })
    expect(await errorsOf(thing.save())).to.have.keys('a')
  })

  it('is not inserted twice by two saves at once', async () => {
    const post = new Post({ title: 'a' })
    const [, second] = await Promise.allSettled([post.save(), post.save()])
    expect(second.reason.code).to.equal('RESOURCE_SAVING')
    expect(await Post.count()).to.equal(1)
  })

  it('takes back an operator that failed, so that trying again applies it once', async () => {
    const post = await Post.insert({ title: 'a' })
    await errorsOf(post.assign({ title: '' }).update({ $inc: { views: 1 } }))
    expect(post).to.include({ title: '', views: 0 })
    await post.assign({ title: 'b' }).update({ $inc: { views: 1 } })
    expect(await Post.get(1)).to.include({ title: 'b', views: 1 })
  })
})

onEachStore('saving a record', (the) => {
  it('writes only what changed', async () => {
    const Post = await posts(the.db)
    await Post.insert({ title: 'a' })
    const [one, other] = [await Post.get(1), await Post.get(1)]
    await one.update({ title: 'b' })
    await other.update({ draft: false })
    expect(await Post.get(1)).to.include({ title: 'b', draft: false })
  })

  it('keeps timestamps and versions, and writes nothing when nothing changed', async () => {
    const Post = await posts(the.db, { timestamps: true, versioned: true })
    const post = await Post.insert({ title: 'a', createdAt: new Date(0), updatedAt: new Date(0) })
    expect(await post.update({ title: ' a ' })).to.deep.include({ version: 1, updatedAt: new Date(0) })
    expect(await post.update({ title: 'b' })).to.deep.include({ version: 2, createdAt: new Date(0) })
    expect(post.updatedAt).to.be.above(new Date(0))
  })

  it('refuses every write that is based on an old version', async () => {
    const Post = await posts(the.db, { versioned: true })
    const stale = await Post.insert({ title: 'a' })
    await Post.update(1, { title: 'b', version: 1 })
    for (const write of [
      () => stale.update({ $inc: { views: 1 } }),
      () => stale.update({ draft: false }),
      () => stale.delete(),
      () => Post.update(1, { title: 'c', version: 1 }),
      () => Post.update(1, { title: 'b', version: 1 }),
      () => Post.put({ id: 1, title: 'c', version: 1 }),
    ]) {
      expect(await failureOf(write)).to.include({ code: 'DOCUMENT_STALE', status: 409 })
    }
    expect(await (await stale.reload()).update({ draft: false })).to.include({
      title: 'b',
      views: 0,
      version: 3,
    })
  })

  it('lets one of several racing saves win', async () => {
    const Post = await posts(the.db, { versioned: true })
    await Post.insert({ title: 'a' })
    const copies = await Promise.all([1, 2, 3, 4].map(() => Post.get(1)))
    const outcomes = await Promise.allSettled(
      copies.map((post, index) => post.update({ title: `t${index}` })),
    )
    expect(outcomes.filter(({ status }) => status === 'fulfilled')).to.have.length(1)
  })

  it('loses no operator update, from this connection or another', async () => {
    const other = the.store === 'memory' ? the.db : await openDatabase(the.url)
    if (other !== the.db) afterTest(() => other.close())
    const [Here, There] = [await posts(the.db), await posts(other)]
    const post = await Here.insert({ title: 'a' })
    const add = { $inc: { views: 1 } }
    const writes = () => [
      Here.update(1, add),
      There.updateMany({}, add),
      other.collection('posts').update(1, add),
    ]
    await Promise.all(Array.from({ length: 6 }, writes).flat())
    await the.db.transaction(() => Promise.all([Here.update(1, add), Here.update(1, add)]))
    expect((await post.update(add)).views).to.equal(21)
  })

  it('keeps the hidden attributes of a record that is put back', async () => {
    const Post = await posts(the.db, { timestamps: true, versioned: true })
    const post = await Post.insert({ title: 'a', note: 'hush' })
    await Post.put(post.assign({ title: 'b' }))
    const { title, note } = await Post.get(post.id)
    expect([title, note]).to.eql(['b', 'hush'])
  })
})
