import { expect } from 'chai'
import fc from 'fast-check'
import { z } from 'waypost/model'
import { failureOf, inMemory, json, onEachStore, resource } from './setup.js'

const ids = async (query) => (await query).map(({ id }) => id)

onEachStore('records stored before the model changed', (the) => {
  const store = (docs) => the.db.collection('things').insertMany(docs)

  it('read with the default, and are found by it, without being rewritten', async () => {
    const Thing = await resource(the.db, { rank: z.int().default(5) }, { indexes: [{ on: ['rank'] }] })
    await store([{}, { rank: 5 }, { rank: 9 }])
    expect(await Thing.get(1)).to.deep.include({ rank: 5, changes: {} })
    expect(await ids(Thing.find({ rank: 5 }))).to.eql([1, 2])
    expect(await ids(Thing.find({ rank: { $ne: 5 } }))).to.eql([3])
    expect(await ids(Thing.find({ $not: { rank: { $lt: 6 } } }))).to.eql([3])
    expect(await Thing.count({ rank: null })).to.equal(0)
    expect(await the.db.collection('things').get(1)).to.eql({ id: 1 })
    expect((await Thing.update(1, { $inc: { rank: 1 } })).rank).to.equal(6)
  })

  it('sort by the default, with no new version or timestamp', async () => {
    await store([{ rank: 9 }, { version: 1, updatedAt: new Date(0) }, { rank: 1 }])
    const Thing = await resource(the.db, { rank: z.int().default(5) }, { versioned: true, timestamps: true })
    expect(await ids(Thing.find().sort('rank'))).to.eql([3, 2, 1])
    expect(await Thing.get(2)).to.deep.include({ version: 1, updatedAt: new Date(0) })
  })

  it('keep fields that the model does not know, which stay out of its JSON', async () => {
    await store([{ name: 'a', gone: 1, place: { city: 'Oslo', zip: '1' }, stops: [{ at: 'x', old: true }] }])
    const Thing = await resource(the.db, {
      name: z.string(),
      place: z.object({ city: z.string() }),
      stops: z.array(z.object({ at: z.string() })),
    })
    const thing = await Thing.get(1)
    expect(json(thing)).not.to.have.property('gone')
    thing.stops.push({ at: 'y', stray: true })
    await thing.update({ place: { city: 'Rome', stray: true } })
    await Thing.put({ ...thing, name: 'b' })
    expect(await the.db.collection('things').get(1)).to.eql({
      id: 1,
      name: 'b',
      gone: 1,
      place: { city: 'Rome', zip: '1' },
      stops: [{ at: 'x', old: true }, { at: 'y' }],
    })
  })

  it('stop a new unique index, with advice, when they share a value', async () => {
    await store([{ name: 'a' }, { name: 'a' }])
    const error = await failureOf(
      resource(the.db, { name: z.string() }, { indexes: [{ on: ['name'], unique: true }] }),
    )
    expect(error.message).to.match(/^RESOURCE_INDEX_FAILED.*name.*migration/)
    expect(await the.db.collection('things').count()).to.equal(2)
  })
})

inMemory('records stored before the model changed', (the) => {
  const store = (docs, name = 'things') => the.db.collection(name).insertMany(docs)

  it('answer any filter as they would with the defaults stored', async () => {
    const attributes = {
      rank: z.int().nullable().default(2),
      size: z.int().default(2),
      tags: z.array(z.int()).default([1]),
      look: z.object({ size: z.int().default(1) }).optional(),
      mood: z.object({ size: z.int().default(3) }).prefault({}),
    }
    const Old = await resource(the.db, attributes)
    await store([
      {},
      { rank: null, size: null, tags: [], look: {} },
      { rank: 1, size: 1, look: { size: 2 }, mood: {} },
      { mood: { size: 1 } },
    ])
    await store(json(await Old.find()), 'filled')
    const value = fc.constantFrom(null, 1, 2, 3)
    const condition = fc.oneof(
      value,
      fc.dictionary(fc.constantFrom('$ne', '$gt', '$lte'), value, { minKeys: 1 }),
      fc.dictionary(fc.constantFrom('$in', '$nin'), fc.array(value), { minKeys: 1 }),
      fc.record({ $exists: fc.boolean() }),
      fc.record({ $size: fc.nat(1) }),
    )
    const plain = fc.dictionary(
      fc.constantFrom('rank', 'size', 'tags', 'tags.0', 'look.size', 'mood.size'),
      condition,
      { maxKeys: 2 },
    )
    const filter = fc.oneof(plain, fc.record({ $not: plain }), fc.record({ $or: fc.tuple(plain, plain) }))
    const agrees = async (one) =>
      void expect(await ids(Old.find(one))).to.eql(await ids(the.db.collection('filled').find(one)))
    await fc.assert(fc.asyncProperty(filter, agrees), { seed: 4, numRuns: 400 })
  })

  it('count by the default in distinct and aggregate', async () => {
    await store([{}, { a: 1, b: 1 }])
    const Thing = await resource(the.db, { a: z.int().default(5), b: z.int().default(5) })
    expect(await Thing.find().distinct('a')).to.eql([1, 5])
    expect((await Thing.aggregate([{ $group: { _id: null, b: { $sum: '$b' } } }]))[0].b).to.equal(6)
  })

  it('each get a lasting value from a default that differs every time', async () => {
    await store([{}, {}, {}])
    const Thing = await resource(the.db, { token: z.string().default(() => crypto.randomUUID()) })
    const { token } = await Thing.get(1)
    expect((await Thing.findOne({ token })).id).to.equal(1)
    expect((await Thing.update(3, {})).token).to.equal((await Thing.get(3)).token)
    const tokens = async () => (await Thing.find()).map((thing) => thing.token)
    expect(await tokens()).to.eql(await tokens())
    expect(new Set(await tokens()).size).to.equal(3)
  })

  it('sort by their default after a transaction that stored it was undone', async () => {
    await store([{}, { n: 1 }])
    const Thing = await resource(the.db, { n: z.int().default(5) })
    const sorted = () => ids(Thing.find().sort('n'))
    const undone = the.db.transaction(async () => {
      throw new Error(`${await sorted()} ${await sorted()}`)
    })
    expect((await failureOf(undone)).message).to.equal('2,1 2,1')
    expect(await sorted()).to.eql([2, 1])
  })

  it('can be edited though they break a newer rule', async () => {
    await store([{ name: 'a' }])
    const Thing = await resource(the.db, { name: z.string().min(3), age: z.int(), n: z.int().optional() })
    expect(await Thing.update(1, { n: 1 })).to.include({ name: 'a', n: 1 })
  })

  it('are locked from their first edit once the model is versioned', async () => {
    await store([{ n: 1 }])
    const Thing = await resource(the.db, { n: z.int() }, { versioned: true })
    const [one, other] = [await Thing.get(1), await Thing.get(1)]
    expect((await one.update({ n: 2 })).version).to.equal(1)
    expect(await failureOf(other.update({ n: 3 }))).to.include({ status: 409 })
  })
})
