import { expect } from 'chai'
import { failure } from './helpers.js'

// prettier-ignore
const EXPECTED = [
  [{ a: 1, b: 1 }, { a: 2, 'c.d': 3, b: undefined }, { a: 2, b: 1, c: { d: 3 } }],
  [{ a: [{ n: 1 }] }, { $set: { 'a.0.n': 2, 'a.2': 'x' } }, { a: [{ n: 2 }, null, 'x'] }],
  [{ a: { b: 1 }, c: [1, 2] }, { $unset: { 'a.b': '', 'c.0': 1, 'x.y': 1 } }, { a: {}, c: [null, 2] }],
  [{ a: 1, c: 3 }, { $inc: { a: -2.5, b: 2 }, $mul: { c: 2, d: -2 } }, { a: -1.5, b: 2, c: 6, d: 0 }],
  [{ a: 5, b: 5 }, { $min: { a: 3, b: 7, c: 1 } }, { a: 3, b: 5, c: 1 }],
  [{ a: new Date(1), b: null }, { $max: { a: new Date(2), b: 0 } }, { a: new Date(2), b: 0 }],
  [{ a: 1, b: 2 }, { $rename: { a: 'c.d', x: 'b' } }, { b: 2, c: { d: 1 } }],
  [{ a: [1] }, { $push: { a: [2], b: 1 } }, { a: [1, [2]], b: [1] }],
  [{ a: [1, 2] }, { $push: { a: { $each: [8, 9], $position: -1, $slice: -3 } } }, { a: [8, 9, 2] }],
  [{ a: [1, 2] }, { $push: { a: { $each: [0], $position: 0, $slice: 2 } } }, { a: [0, 1] }],
  [{ a: [{ x: 1, y: 2 }] }, { $addToSet: { a: { $each: [{ y: 2, x: 1 }, 3, 3] } } }, { a: [{ x: 1, y: 2 }, 3] }],
  [{ a: [1, 2], b: [1, 2], c: [] }, { $pop: { a: 1, b: -1, c: 1, d: 1 } }, { a: [1], b: [2], c: [] }],
  [{ a: [1, 2, 1], b: [1, 5, 9], c: ['ab', 'c'] }, { $pull: { a: 1, b: { $gte: 5 }, c: /^a/ } }, { a: [2], b: [1], c: ['c'] }],
  [{ a: [{ n: 1, s: 'x' }, { n: 2 }, 1] }, { $pull: { a: { n: { $lt: 2 } } } }, { a: [{ n: 2 }, 1] }],
  [{ a: [1, '1', new Date(1), 2] }, { $pullAll: { a: [1, new Date(1)] } }, { a: ['1', 2] }],
  [{}, { $setOnInsert: { a: 1 } }, {}],
]

export function changes(store) {
  it('applies each operator as MongoDB does', async () => {
    const things = await store.filled(EXPECTED.map(([before]) => before))
    for (const [index, [, change, after]] of EXPECTED.entries()) {
      const wanted = { id: index + 1, ...after }
      expect([await things.update(wanted.id, change), await things.get(wanted.id)]).to.eql([wanted, wanted])
    }
    const before = new Date()
    expect((await things.update(1, { $currentDate: { at: true } })).at).to.be.within(before, new Date())
  })

  it('changes nothing when a change does not fit one of the documents', async () => {
    const docs = [
      { id: 1, n: 1 },
      { id: 2, n: 'one' },
    ]
    const things = await store.filled(docs)
    for (const change of [{ $inc: { n: 1 } }, { $push: { n: 1 } }, { 'n.deep': 1 }]) {
      expect((await failure(() => things.updateMany({}, change), 'QUERY_INVALID')).message).to.match(/'n/)
    }
    expect(await things.find()).to.eql(docs)
  })

  it('lets no id change', async () => {
    const things = await store.filled([{}])
    for (const change of [
      { id: 2 },
      { id: '1' },
      { $unset: { id: 1 } },
      { $inc: { id: 1 } },
      { $rename: { id: 'old' } },
    ]) {
      expect(await failure(() => things.update(1, change), 'DOCUMENT_INVALID')).to.include({ field: 'id' })
    }
    expect(await things.update(1, { id: 1, a: 1 })).to.eql({ id: 1, a: 1 })
  })

  it('updates one or all matches, and says when there is none', async () => {
    const things = await store.filled([{ n: 1 }, { n: 2 }, { n: 2 }])
    expect(await things.updateOne({ n: 2 }, { first: true })).to.eql({ id: 2, n: 2, first: true })
    expect(await things.updateOne({ n: 9 }, { a: 1 })).to.equal(undefined)
    expect(await things.updateMany({ n: { $lt: 9 } }, { $inc: { n: 1 } })).to.equal(3)
    expect(await things.find().distinct('n')).to.eql([2, 3])
    expect(await failure(() => things.update(9, { a: 1 }), 'DOCUMENT_NOT_FOUND')).to.include({
      status: 404,
      id: 9,
    })
    await failure(() => things.updateMany(undefined, { a: 1 }), 'QUERY_INVALID')
  })

  it("upserts once from the filter's equalities, however many try at once", async () => {
    const things = store.collection()
    const filter = { page: 'home', 'by.day': 3, hits: { $gt: 0 } }
    const hit = () =>
      things.updateOne(filter, { $inc: { hits: 1 }, $setOnInsert: { fresh: true } }, { upsert: true })
    await Promise.all(Array.from({ length: 10 }, hit))
    expect(await things.find()).to.eql([{ id: 1, page: 'home', by: { day: 3 }, hits: 10, fresh: true }])
    expect(await things.updateOne({ id: 'k' }, { a: 1 }, { upsert: true })).to.eql({ id: 'k', a: 1 })
  })

  it('loses no concurrent change, by operator or by function', async () => {
    const things = await store.filled([{ n: 0 }])
    const byOperator = () => things.update(1, { $inc: { n: 1 } })
    const byFunction = () => things.update(1, async ({ n }) => ({ n: n + 1 }))
    await Promise.all(Array.from({ length: 20 }, (_, index) => (index % 2 ? byOperator() : byFunction())))
    expect(await things.update(1, () => {})).to.eql({ id: 1, n: 20 })
    await failure(() => things.update(2, () => ({})), 'DOCUMENT_NOT_FOUND')
  })

  it('gives each document to one of several takers', async () => {
    const jobs = await store.filled([{}, {}, {}])
    const taken = await Promise.all([1, 2, 3, 4].map((by) => jobs.updateOne({ by: null }, { by })))
    expect(taken.map((job) => job?.id)).to.have.members([1, 2, 3, undefined])
  })
}
