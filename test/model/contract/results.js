import { expect } from 'chai'
import { failure, ids } from './helpers.js'

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index)

export function results(store) {
  const ascending = [
    9,
    10,
    '2',
    'B',
    '_c',
    'a',
    'é',
    '～',
    '😀',
    { a: 1 },
    false,
    true,
    new Date(-1),
    new Date(1),
  ]

  for (const indexed of [false, true]) {
    const manner = indexed ? 'with an index' : 'without an index'

    it(`sorts by type, then by code point, ${manner}`, async () => {
      const things = await store.filled([
        ...ascending.toReversed().map((v) => ({ v })),
        { v: null },
        {},
        { v: null },
      ])
      if (indexed) await things.ensureIndex('v')
      const values = async (key) => (await things.find().sort(key)).map(({ v }) => v)
      expect(await values('v')).to.eql([null, undefined, null, ...ascending])
      expect(await values('-v')).to.eql([...ascending.toReversed(), null, undefined, null])
    })

    it(`sorts an array by its least member going up, and its greatest going down, ${manner}`, async () => {
      const things = await store.filled([{ v: 5 }, { v: [9, 1] }, { v: [] }, { v: [4, 6] }])
      if (indexed) await things.ensureIndex('v')
      expect(ids(await things.find().sort('v'))).to.eql([3, 2, 4, 1])
      expect(ids(await things.find({ v: { $gt: 4 } }).sort('v'))).to.eql([2, 4, 1])
      expect(ids(await things.find().sort('-v'))).to.eql([2, 4, 1, 3])
    })

    it(`walks by cursor through ties and mixed types, ${manner}`, async () => {
      const values = [null, 1, 'é', new Date(3), undefined, true]
      const things = await store.filled(range(1, 17).map((n) => ({ id: 50 - n, a: values[n % 6], b: n % 2 })))
      if (indexed) await things.ensureIndex(['b', '-a'])
      for (const sort of [[], ['a'], ['b', '-a'], ['-id']]) {
        const query = things.find().sort(...sort)
        const seen = []
        let next
        do {
          const batch = await query.after(next).batch(4)
          seen.push(...batch.items)
          next = batch.next
        } while (next)
        expect(seen).to.eql(await query)
      }
    })
  }

  it('gives unsorted results and ties in insertion order, whatever the ids and updates', async () => {
    const things = await store.filled(['z', 9, 'a', 2].map((id) => ({ id, same: 1 })))
    await things.update('z', { touched: true })
    for (const query of [
      things.find(),
      things.find().sort('-same'),
      things.find({ id: { $in: [2, 'a', 9, 'z'] } }),
    ]) {
      expect(ids(await query)).to.eql(['z', 9, 'a', 2])
    }
    expect(ids(await things.find().sort({ same: 1, id: 'desc' }))).to.eql(['z', 'a', 9, 2])
  })

  it('leaves a query as it was when another is built from it', async () => {
    const things = await store.filled(range(1, 9).map((n) => ({ n })))
    const filter = { n: { $in: range(3, 9) } }
    const base = things.find(filter)
    filter.n.$in.length = 0
    const window = base
      .where({ n: { $lt: 9 } })
      .sort('-n')
      .skip(1)
      .limit(3)
    expect([ids(await window), await window.count(), (await window.first()).n]).to.eql([[7, 6, 5], 3, 7])
    expect([await base.limit(0), await base.limit(0).first(), await base.skip(5).count()]).to.eql([
      [],
      undefined,
      2,
    ])
    expect(
      ids(
        await base
          .where(({ n }) => n % 2)
          .skip(1)
          .limit(2),
      ),
    ).to.eql([5, 7])
    expect(ids(await base)).to.eql(range(3, 9))
  })

  it('gives pages with totals', async () => {
    const query = (await store.filled(range(1, 7).map((n) => ({ n })))).find()
    const summary = ({ items, next, ...rest }) => ({ ids: ids(items), more: next !== undefined, ...rest })
    expect(summary(await query.page(2, 3))).to.eql({
      ids: [4, 5, 6],
      more: true,
      number: 2,
      size: 3,
      total: 7,
      pages: 3,
    })
    expect(summary(await query.page(3, 3))).to.deep.include({ ids: [7], more: false, total: 7 })
    expect(summary(await query.page(2 ** 52, 99))).to.deep.include({ ids: [], total: 7, pages: 1 })
    expect(summary(await query.skip(1).limit(4).page(2, 3))).to.deep.include({ ids: [5], total: 4 })
    expect(summary(await query.where({ n: 0 }).page())).to.deep.include({ ids: [], total: 0, pages: 0 })
  })

  it('keeps a cursor good when rows before it come and go, and refuses a foreign one', async () => {
    const things = await store.filled(range(1, 5).map((n) => ({ n })))
    const { next } = await things.find().sort('n').page(1, 2)
    await things.delete(2)
    await things.insertMany([{ n: 0 }, { n: 0 }])
    expect(next).to.match(/^[\w-]+$/)
    expect(ids(await things.find().after(next).sort('n'))).to.eql([3, 4, 5])
    await failure(() => things.find().sort('-n').after(next), 'QUERY_INVALID')
    for (const cursor of ['junk', next.slice(3), 5, {}])
      await failure(() => things.find().sort('n').after(cursor), 'QUERY_INVALID')
  })

  it('keeps or leaves out fields', async () => {
    const query = (await store.filled([{ a: 1, b: { c: 2, d: 3 }, list: [{ x: 1, y: 2 }, 5] }])).find()
    expect(await query.select('a', 'b.c', 'list.x', 'absent')).to.eql([
      { id: 1, a: 1, b: { c: 2 }, list: [{ x: 1 }] },
    ])
    expect(await query.select('-a', '-b.c', '-list.x')).to.eql([{ id: 1, b: { d: 3 }, list: [{ y: 2 }, 5] }])
    expect(await query.select({ a: 1, id: 0 })).to.eql([{ a: 1 }])
    expect(await query.select('id')).to.eql([{ id: 1 }])
    expect(await query.select('-id', '-b', '-list')).to.eql([{ a: 1 }])
  })

  it('lists distinct values', async () => {
    const things = await store.filled([
      { v: ['b', 'a'] },
      { v: 'a' },
      {},
      { v: null },
      { v: new Date(1) },
      { v: [new Date(1), 1] },
    ])
    expect(await things.find().distinct('v')).to.eql([null, 1, 'a', 'b', new Date(1)])
    expect(await things.find({ id: 2 }).distinct('v')).to.eql(['a'])
  })

  it('streams, while the loop writes or stops early', async () => {
    const things = await store.filled(range(1, 2100).map((n) => ({ n })))
    const seen = []
    for await (const { id } of things.find().sort('-n').skip(1)) {
      seen.push(id)
      if (id % 700 === 0) await things.delete(id)
    }
    expect(seen).to.eql(range(1, 2099).reverse())
    for await (const { id } of things.find()) if (id === 2) break
    expect(await things.deleteMany({})).to.equal(2098)
  })
}
