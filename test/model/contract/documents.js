import { expect } from 'chai'
import { failure, ids } from './helpers.js'

export function documents(store) {
  it('reads a collection that was never written as empty, without making it', async () => {
    const things = store.collection()
    expect([await things.get(1), await things.findOne({}), await things.delete(1)]).to.eql(
      Array(3).fill(undefined),
    )
    expect([await things.find(), await things.count(), await things.indexes()]).to.eql([[], 0, []])
    expect(await things.updateMany({}, { a: 1 })).to.equal(0)
    expect(await store.db.collections()).not.to.include(things.name)
  })

  it('counts ids up, past given ones, and never uses one again', async () => {
    const things = store.collection()
    expect(await things.insert({ name: 'Mars' })).to.eql({ id: 1, name: 'Mars' })
    expect(
      ids(await things.insertMany([{ id: 10 }, {}, { id: 'x' }, { id: 0 }, { id: -4 }, { id: null }])),
    ).to.eql([10, 11, 'x', 0, -4, 12])
    await things.deleteMany({})
    expect((await things.insert({})).id).to.equal(13)
  })

  it('refuses to count past the largest safe integer', async () => {
    const things = await store.filled([{ id: Number.MAX_SAFE_INTEGER }])
    await failure(() => things.insert({}), 'DOCUMENT_CONFLICT')
    expect(await things.insert({ id: 1 })).to.eql({ id: 1 })
  })

  it('tells a string id from the integer that it spells', async () => {
    const things = await store.filled([{ id: 7, kind: 'integer' }, { id: '007' }, { id: '8' }])
    expect(await things.get('7')).to.equal(undefined)
    await things.insert({ id: '7', kind: 'string' })
    expect([(await things.get(7)).kind, (await things.get('7')).kind]).to.eql(['integer', 'string'])
    expect(await things.get('007')).to.eql({ id: '007' })
    for (const id of [8, NaN, 1.5, '', null, 'a\0']) expect(await things.get(id)).to.equal(undefined)
    await failure(() => things.get(undefined), 'QUERY_INVALID')
    await failure(() => things.delete({ $ne: null }), 'QUERY_INVALID')
  })

  it('makes ids with uuid or a function, under any primary key', async () => {
    const random = store.collection({ ids: 'uuid', primaryKey: '_id' })
    const doc = await random.insert({ id: 'plain' })
    expect(doc._id).to.match(/^[\da-f-]{36}$/)
    expect(await random.update(doc._id, { id: 'other' })).to.eql({ _id: doc._id, id: 'other' })
    await failure(
      () => store.db.collection(random.name, { primaryKey: 'id' }).insert({}),
      'COLLECTION_PRIMARY_KEY',
    )
    const slugs = store.collection({ ids: ({ name }) => name?.toLowerCase() })
    expect(await slugs.insert({ name: 'Io' })).to.eql({ id: 'io', name: 'Io' })
    await failure(() => slugs.insert({}), 'DOCUMENT_INVALID')
  })

  it('refuses an id that is taken, and then inserts none of the batch', async () => {
    const things = await store.filled([{ id: 1 }])
    const error = await failure(() => things.insertMany([{ id: 2 }, { id: 1 }]), 'DOCUMENT_CONFLICT')
    expect(error).to.deep.include({ status: 409, fields: ['id'], collection: things.name })
    await failure(() => things.insertMany([{ id: 3 }, { id: 3 }]), 'DOCUMENT_CONFLICT')
    expect(ids(await things.find())).to.eql([1])
  })

  it('lets one failing write fail alone among many at once', async () => {
    const things = await store.filled([{ id: 'taken' }])
    const writes = Array.from({ length: 20 }, (_, n) => things.insert(n === 9 ? { id: 'taken' } : { n }))
    const outcomes = (await Promise.allSettled(writes)).map(({ status }) => status)
    expect(outcomes.filter((status) => status === 'rejected')).to.have.length(1)
    expect([outcomes[9], await things.count()]).to.eql(['rejected', 20])
  })

  const at = new Date('2020-01-02T03:04:05.678Z')
  const varied = {
    id: 1,
    at,
    nested: { list: [at, { at }], empty: {}, none: [] },
    text: at.toISOString(),
    quoted: '{"$date":"2020-01-02T03:04:05.678Z"} \\u0000 日本 😀',
    numbers: [0.1, 1e21, -1e-7, 5e-324, Number.MAX_VALUE, Number.MAX_SAFE_INTEGER],
    flags: [true, false, null],
    'a.b': 1,
    '': 2,
  }

  it('gives back every kind of value as it was', async () => {
    const things = await store.filled([varied])
    expect([await things.get(1), await things.findOne({ at })]).to.eql([varied, varied])
    expect(await things.count({ text: at })).to.equal(0)
    expect(await things.insert({ gone: undefined, zero: -0 })).to.eql({ id: 2, zero: 0 })
  })

  store.given('sharing')(
    'keeps Dates, strings that look like them, and the id counter after reopening',
    async () => {
      const things = await store.filled([varied, {}])
      await things.delete(2)
      await store.elsewhere(async (db) => {
        expect(await db.collection(things.name).find({ 'nested.list': at })).to.eql([varied])
        expect(await db.collection(things.name).insert({})).to.eql({ id: 3 })
      })
    },
  )

  it("gives out the caller's own copies", async () => {
    const things = store.collection()
    const original = { list: [{ n: 1 }], at: new Date(0) }
    const inserting = things.insert(original)
    original.list[0].n = 2
    const copies = [
      await inserting,
      await things.get(1),
      ...(await things.find()),
      await things.update(1, {}),
    ]
    await things.find((doc) => copies.push(doc))
    for (const copy of copies) [copy.list[0].n] = [copy.at.setTime(5)]
    expect(original).not.to.have.property('id')
    expect(await things.get(1)).to.eql({ id: 1, list: [{ n: 1 }], at: new Date(0) })
  })

  it('names the field of a value that cannot be stored', async () => {
    const things = store.collection()
    const values = [
      'a\0b',
      '\ud83d',
      NaN,
      Infinity,
      1n,
      new Date(NaN),
      new Date(8e15),
      new Map(),
      /a/,
      () => {},
    ]
    for (const value of values) {
      const error = await failure(() => things.insert({ a: [{ b: value }] }), 'DOCUMENT_INVALID')
      expect([error.status, Object.keys(error.errors)]).to.eql([422, ['a.0.b']])
    }
    for (const doc of [
      { $set: 1 },
      { a: { $date: 'x' } },
      { 'a\0': 1 },
      { a: [undefined] },
      { id: 1.5 },
      { id: '' },
      { id: {} },
      [],
      null,
    ]) {
      await failure(() => things.insert(doc), 'DOCUMENT_INVALID')
    }
    expect(await things.count()).to.equal(0)
    expect(await things.find({ a: { $in: ['a\0b', '\ud83d'] } })).to.eql([])
  })

  it('refuses what is too large, too deep or circular', async () => {
    const things = await store.filled([{}])
    const nest = (depth) => (depth === 0 ? 1 : { a: nest(depth - 1) })
    const circular = {}
    circular.self = circular
    for (const doc of [nest(101), circular, { text: 'x'.repeat(2 ** 24) }, { text: '日'.repeat(6e6) }]) {
      expect(await failure(() => things.insert(doc), 'DOCUMENT_TOO_LARGE')).to.include({ status: 413 })
    }
    await failure(() => things.update(1, { 'b.c': nest(99) }), 'DOCUMENT_TOO_LARGE')
    expect(await things.put({ id: 1, ...nest(100) })).to.eql(await things.get(1))
  })

  it('replaces or inserts with put, in the same place', async () => {
    const things = await store.filled([{ a: 1 }, { a: 2 }])
    expect(await things.put({ id: 1, b: 1 })).to.eql({ id: 1, b: 1 })
    await things.put({ id: 'new' })
    await things.put({ c: 1 })
    expect(await things.find()).to.eql([{ id: 1, b: 1 }, { id: 2, a: 2 }, { id: 'new' }, { id: 3, c: 1 }])
  })

  it('merges deeply by id, replacing lists and Dates whole', async () => {
    const things = await store.filled([{ size: { feet: 330, tons: 6 }, tags: ['a', 'b'], at: new Date(1) }])
    await things.merge({ id: 1, size: { tons: 7 }, tags: ['c'] })
    expect(await things.merge(1, { at: new Date(2) })).to.eql({
      id: 1,
      size: { feet: 330, tons: 7 },
      tags: ['c'],
      at: new Date(2),
    })
    expect(await things.merge({ id: 'new', a: 1 })).to.eql({ id: 'new', a: 1 })
    await failure(() => things.merge({ a: 1 }), 'DOCUMENT_INVALID')
    await failure(() => things.merge(1, { id: 2 }), 'DOCUMENT_INVALID')
  })

  it('pollutes no prototype, and reads no inherited property', async () => {
    const things = await store.filled([{}])
    await failure(
      () => things.merge(JSON.parse('{"id":1,"a":{"__proto__":{"polluted":1}}}')),
      'DOCUMENT_INVALID',
    )
    await failure(() => things.update(1, { '__proto__.polluted': 1 }), 'QUERY_INVALID')
    expect(
      await things.count({ $or: [{ constructor: { $exists: true } }, { 'toString.name': 'toString' }] }),
    ).to.equal(0)
    await things.update(1, { 'constructor.prototype.polluted': 1 })
    await things.merge(1, { toString: { polluted: 1 } })
    expect(await things.count({ 'constructor.prototype.polluted': 1, 'toString.polluted': 1 })).to.equal(1)
    expect([{}.polluted, {}.toString.polluted]).to.eql([undefined, undefined])
  })

  it('deletes by id, the first match or all matches, and nothing by accident', async () => {
    const things = await store.filled([1, 2, 2, 2, 3].map((n) => ({ n })))
    expect(await things.deleteMany({ id: { $in: [] } })).to.equal(0)
    for (const filter of [
      { id: undefined },
      undefined,
      null,
      [],
      'id',
      Promise.resolve({}),
      async () => false,
    ]) {
      await failure(() => things.deleteMany(filter), 'QUERY_INVALID')
    }
    expect([await things.delete(1), await things.delete(1)]).to.eql([{ id: 1, n: 1 }, undefined])
    expect(await things.deleteOne({ n: 2 })).to.eql({ id: 2, n: 2 })
    expect(await things.deleteMany({ n: 2 })).to.equal(2)
    expect(ids(await things.find())).to.eql([5])
  })

  it('lists and counts collections, and drops one with its indexes and its counter', async () => {
    const things = await store.filled([{ a: 1 }, { a: 2 }])
    await things.ensureIndex('a', { unique: true })
    expect((await store.db.status()).collections).to.deep.include({
      name: things.name,
      documents: 2,
      indexes: ['unique:a'],
    })
    await things.drop()
    expect(await store.db.collections()).not.to.include(things.name)
    expect(ids(await things.insertMany([{ a: 1 }, { a: 1 }]))).to.eql([1, 2])
  })

  it('takes any text as the name of a collection or a field', async () => {
    const field = `o'k"; DROP TABLE x; -- \\ ? %s $1 [0] {a,b}`
    const names = [field, 'Case', 'case', 'sqlite_master', `${'n'.repeat(80)}1`, `${'n'.repeat(80)}2`]
    for (const name of names) await store.db.collection(name).insert({ [field]: name })
    await store.db.collection(field).ensureIndex(field)
    for (const name of names) {
      const query = store.db.collection(name).find({ [field]: { $in: names } })
      expect(await query.sort(field)).to.eql([{ id: 1, [field]: name }])
    }
    expect(await store.db.collections()).to.include.members(names)
  })

  it("hands out a factory's objects, and takes them back", async () => {
    class Widget {
      constructor(doc) {
        Object.assign(this, doc)
      }
    }
    const widgets = store.collection({ factory: (doc) => new Widget(doc) })
    const widget = await widgets.insert({ name: 'cube' })
    widget.name = 'ball'
    const results = [await widgets.put(widget), await widgets.get(1), ...(await widgets.find().page()).items]
    for (const result of results) expect(result).to.be.instanceOf(Widget).and.include({ name: 'ball' })
    expect(await widgets.find().select('name').first()).not.to.be.instanceOf(Widget)
  })
}
