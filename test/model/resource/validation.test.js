import { expect } from 'chai'
import { ValidationError, z } from 'waypost/model'
import { errorsOf, failureOf, inMemory, json, onEachStore, posts, resource, titles } from './setup.js'

inMemory('validation', (the) => {
  it('reports every fault at once, in sentences, by path', async () => {
    const Post = await posts(the.db)
    expect(
      await errorsOf(Post.insert({ views: -1, tags: ['ok', 'too long'], place: { floor: 1.5 }, at: 'now' })),
    ).to.eql({
      title: ['Title is required'],
      views: ['Views must be at least 0'],
      'tags.1': ['Tags must have at most 5 characters'],
      'place.city': ['City is required'],
      'place.floor': ['Floor must be a whole number'],
      at: ['At must be a date'],
    })
    expect(await Post.count()).to.equal(0)
  })

  it('reports the first hundred faults of a long list, and those of other attributes', async () => {
    const Thing = await resource(the.db, { tags: z.array(z.string().max(5)), title: z.string() })
    const errors = await errorsOf(Thing.insert({ tags: Array(500).fill('too long') }))
    expect(Object.keys(errors)).to.have.length(101).and.include.members(['title', 'tags.0', 'tags.99'])
  })

  it("prefers the schema's own messages and labels", async () => {
    const Thing = await resource(the.db, {
      name: z.string().min(3, 'Too short, sorry'),
      mail: z.email().meta({ title: 'Your address' }),
      size: z.enum(['s', 'm']),
      code: z.string().refine(async (code) => code !== 'x', 'Not that one'),
    })
    expect(await errorsOf(Thing.insert({ name: 'a', mail: 'a', size: 'l', code: 'x' }))).to.eql({
      name: ['Too short, sorry'],
      mail: ['Your address must be an email address'],
      size: ['Size must be one of: s, m'],
      code: ['Not that one'],
    })
  })

  it('checks every way of writing', async () => {
    const Post = await posts(the.db)
    const post = await Post.insert({ title: 'a', tags: ['a', 'b', 'c'], place: { city: 'Oslo' } })
    const before = json(post)
    for (const [field, write] of [
      ['title', () => Post.insertMany([{ title: 'b' }, {}])],
      ['title', () => Post.put({ id: 1 })],
      ['place.city', () => Post.merge(1, { place: { city: 5 } })],
      ['place.city', () => Post.update(1, { 'place.city': 5 })],
      ['views', () => Post.update(1, { $inc: { views: -1 } })],
      ['views', () => Post.update(1, { $inc: { views: 0.5 } })],
      ['tags', () => Post.updateOne({}, { $push: { tags: 'd' } })],
      ['title', () => Post.updateMany({}, { $unset: { title: true } })],
      ['title', () => Post.updateMany({}, { $rename: { title: 'note' } })],
      ['title', () => Post.update(1, { $currentDate: { title: true } })],
      ['title', () => Post.update(1, () => ({ title: '' }))],
      ['title', () => Post.updateOne({ views: 7 }, { draft: false }, { upsert: true })],
      ['id', () => Post.update(1, { id: 2 })],
      ['views', () => post.update({ $min: { views: -1 } })],
    ]) {
      expect(await errorsOf(write), String(write)).to.have.keys(field)
    }
    expect(json(await Post.find())).to.eql([before])
  })

  it('refuses a field that is no attribute, and suggests one', async () => {
    const Post = await posts(the.db)
    expect((await errorsOf(Post.insert({ titel: 'a' }))).titel[0]).to.include("Did you mean 'title'?")
    expect(await errorsOf(Post.updateMany({}, { $inc: { veiws: 1 } }))).to.have.keys('veiws')
    expect(await errorsOf(Post.insert(JSON.parse('{"title":"a","__proto__":{"views":1}}')))).to.have.keys(
      '__proto__',
    )
  })

  it('says which of several records is invalid', async () => {
    const Post = await posts(the.db)
    expect((await failureOf(Post.insertMany([{ title: 'a' }, {}]))).detail).to.equal(
      'Post 2 of 2: title: Title is required',
    )
  })

  it('applies a transform once, however often the record is saved', async () => {
    const Thing = await resource(the.db, { word: z.string().transform((word) => `${word}!`), n: z.int() })
    const thing = new Thing({ word: 'a' })
    await errorsOf(thing.save())
    await thing.update({ n: 1 })
    expect((await thing.update({ n: 2 })).word).to.equal('a!')
  })

  it('gives field errors for what no store can hold', async () => {
    const Thing = await resource(the.db, { name: z.string().optional(), any: z.any().optional() })
    const loop = {}
    loop.self = loop
    expect(await errorsOf(Thing.insert({ name: 'a\0' }))).to.have.keys('name')
    expect(await errorsOf(Thing.insert({ any: new Map() }))).to.have.keys('any')
    expect(await Thing.insert({ any: loop }).catch(({ code }) => code)).to.equal('DOCUMENT_TOO_LARGE')
  })

  it('recognises its errors by brand, and subclasses by descent', () => {
    class Custom extends ValidationError {}
    expect(Object.assign(new Error(), { [Symbol.for('waypost.ValidationError')]: true })).to.be.instanceOf(
      ValidationError,
    )
    expect(new Custom({})).to.be.instanceOf(Custom)
    expect(new ValidationError({})).not.to.be.instanceOf(Custom)
  })
})

onEachStore('the writes of a Resource', (the) => {
  it('gives a field error for a unique value that is taken, in a race too', async () => {
    const Post = await posts(the.db, { indexes: [{ on: ['title'], unique: true }] })
    const taken = { title: ['Title is already taken'] }
    const outcomes = await Promise.allSettled([1, 2, 3].map(() => Post.insert({ title: 'a' })))
    expect(outcomes.filter(({ reason }) => reason).map(({ reason }) => reason.errors)).to.eql([taken, taken])
    await the.db.transaction(async () => {
      const post = await Post.insert({ title: 'b' })
      expect(await errorsOf(post.update({ title: 'a' }))).to.eql(taken)
      await post.update({ title: 'c' })
    })
    expect(await titles(Post.find())).to.eql(['a', 'c'])
  })

  it('undoes a bulk write when one record is invalid', async () => {
    const Post = await posts(the.db)
    await Post.insertMany([
      { title: 'a', views: 5 },
      { title: 'b', views: 1 },
    ])
    await errorsOf(Post.updateMany({}, { $inc: { views: -2 } }))
    expect(await Post.updateMany({}, { $inc: { views: -1 } })).to.equal(2)
    expect((await Post.find()).map(({ views }) => views)).to.eql([4, 0])
  })

  it('puts, merges, upserts and deletes', async () => {
    const Post = await posts(the.db)
    await Post.put({ id: 4, title: 'a', draft: false, note: 'n' })
    expect(await Post.put({ id: 4, title: 'b', place: { city: 'Oslo' } })).to.include({
      draft: true,
      note: undefined,
    })
    expect((await Post.merge('4', { place: { floor: 2 } })).place).to.eql({ city: 'Oslo', floor: 2 })
    const changes = { $inc: { views: 2 }, $setOnInsert: { note: 'new' } }
    const upsert = () => Post.updateOne({ title: 'c', draft: false }, changes, { upsert: true })
    expect(await upsert()).to.include({ id: 5, title: 'c', draft: false, views: 2, note: 'new' })
    expect(await upsert()).to.include({ id: 5, views: 4 })
    expect(await Post.updateOne({ title: 'z' }, changes)).to.equal(undefined)
    expect(await Post.delete('4')).to.include({ title: 'b' })
    expect(await Post.delete(4)).to.equal(undefined)
    expect(await Post.deleteOne({ title: 'c' })).to.include({ id: 5 })
  })
})
