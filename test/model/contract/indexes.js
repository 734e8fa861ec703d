import { expect } from 'chai'
import { failure, ids, pause } from './helpers.js'

export function indexes(store) {
  it('uses an index until it is dropped, and builds it once', async () => {
    const things = await store.filled([{ by: { name: 'a' }, n: 1 }])
    const used = async () => (await things.find({ 'by.name': 'a' }).sort('-n').explain()).index
    const [name] = await Promise.all([1, 2].map(() => things.ensureIndex(['by.name', '-n'])))
    expect(await things.indexes()).to.eql([
      { name, kind: 'values', fields: ['by.name', '-n'], unique: false },
    ])
    expect(await used()).to.equal(name)
    await things.dropIndex(name)
    expect([await used(), await things.indexes()]).to.eql([undefined, []])
    expect((await things.find(() => true).explain()).leftover).to.have.length(1)
  })

  it('follows every write to the members of an array', async () => {
    const things = store.collection()
    await things.ensureIndex('tags')
    await things.insertMany([{ tags: ['a', 'b', 'a'] }, { tags: 'a' }, { tags: ['c'] }])
    await things.update(3, { $push: { tags: 'a' } })
    await things.delete(2)
    expect(ids(await things.find({ tags: { $in: ['a', 'b'] } }))).to.eql([1, 3])
    await things.put({ id: 1 })
    expect([ids(await things.find({ tags: 'a' })), ids(await things.find({ tags: null }))]).to.eql([[3], [1]])
  })

  it('refuses a taken unique value on every kind of write, and names the fields', async () => {
    const things = await store.filled([
      { org: 1, mail: 'a' },
      { org: 1, mail: 'b' },
      { org: 2, mail: 'a' },
    ])
    await things.ensureIndex(['org', 'mail'], { unique: true })
    await things.ensureIndex(['org', 'mail'])
    const before = await things.find()
    for (const write of [
      () => things.insert({ org: 1, mail: 'a' }),
      () => things.update(2, { mail: 'a' }),
      () => things.put({ id: 3, org: 1, mail: 'b' }),
      () => things.updateMany({}, { mail: 'same' }),
    ]) {
      expect((await failure(write, 'DOCUMENT_CONFLICT')).fields).to.eql(['org', 'mail'])
    }
    expect(await things.find()).to.eql(before)
    await things.update(1, { mail: 'c' })
    await things.delete(2)
    expect(
      await things.insertMany([
        { org: 1, mail: 'a' },
        { org: 1, mail: 'b' },
      ]),
    ).to.have.length(2)
  })

  it('lets the documents of one write trade unique values', async () => {
    const things = await store.filled([{ place: 1 }, { place: 2 }, { place: 9 }])
    await things.ensureIndex('place', { unique: true })
    expect(await things.updateMany({ place: { $lt: 9 } }, { $inc: { place: 1 } })).to.equal(2)
    expect((await things.find()).map(({ place }) => place)).to.eql([2, 3, 9])
    await failure(() => things.insert({ place: 2 }), 'DOCUMENT_CONFLICT')
  })

  it('holds unique values apart by type, lets nulls repeat, and checks members of arrays', async () => {
    const things = store.collection()
    await things.ensureIndex('v', { unique: true })
    const long = 'x'.repeat(5000)
    const values = [
      1,
      '1',
      true,
      new Date(1),
      new Date(1).toISOString(),
      'a',
      'A',
      { a: 1, b: 2 },
      ['x', 'x', 'y'],
      `${long}1`,
      `${long}2`,
    ]
    await things.insertMany([...values, null, null, undefined, undefined, [], []].map((v) => ({ v })))
    for (const v of [new Date(1), { b: 2, a: 1 }, 'y', [7, 1], `${long}1`]) {
      await failure(() => things.insert({ v }), 'DOCUMENT_CONFLICT')
    }
  })

  it('builds no unique index over values that repeat', async () => {
    const things = await store.filled([{ v: 1 }, { v: 1 }])
    await failure(() => things.ensureIndex('v', { unique: true }), 'DOCUMENT_CONFLICT')
    expect(await things.indexes()).to.eql([])
  })

  it('finds documents by the keys of an async terms function', async () => {
    const things = await store.filled([{ day: '2016-05-01' }, {}])
    const terms = async (day) => {
      await pause(1)
      if (day === 'never') throw new Error('no such day')
      return day.split('-').map(Number)
    }
    await failure(() => things.lookup('day', 5), 'QUERY_NO_TERMS_INDEX')
    await things.ensureIndex('day', { terms })
    await things.insertMany([{ day: '2017-05-05' }, { day: '2016-06-02' }])
    expect(ids(await things.lookup('day', 5))).to.eql([1, 3])
    expect(ids(await things.lookup('day', 2017, 6, '5').sort('-id'))).to.eql([4, 3])
    await things.update(1, { day: '2020-01-01' })
    expect(ids(await things.lookup('day', 2016).where({ id: { $gt: 0 } }))).to.eql([4])
    expect((await failure(() => things.insert({ day: 'never' }))).message).to.equal('no such day')
    expect([await things.count(), await things.lookup('day').count()]).to.eql([4, 0])
  })
}
