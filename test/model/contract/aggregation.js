import { expect } from 'chai'
import { failure, ids } from './helpers.js'

export function aggregation(store) {
  let sales

  before(async () => {
    sales = await store.filled([
      { item: 'tea', price: 2, tags: ['hot', 'leaf'], at: new Date('2020-03-01') },
      { item: 'jam', price: 5, tags: [], at: new Date('2021-03-01') },
      { item: 'tea', price: 4, tags: ['hot'], at: new Date('2021-04-01') },
    ])
  })

  it('groups, unwinds and computes', async () => {
    const totals = [{ $group: { _id: '$item', total: { $sum: '$price' } } }, { $sort: { total: 1 } }]
    expect(await sales.aggregate(totals)).to.eql([
      { _id: 'jam', total: 5 },
      { _id: 'tea', total: 6 },
    ])
    expect(
      await sales.aggregate([
        { $unwind: '$tags' },
        { $match: { tags: { $startsWith: 'h' } } },
        { $count: 'n' },
      ]),
    ).to.eql([{ n: 2 }])
    const dear = [
      { $match: { item: 'tea', $expr: { $gt: ['$price', 3] } } },
      { $project: { year: { $year: '$at' } } },
    ]
    expect(await sales.aggregate(dear)).to.eql([{ id: 3, year: 2021 }])
    expect(await sales.aggregate([{ $limit: 1 }, { $project: { id: 0, item: 1 } }])).to.eql([{ item: 'tea' }])
  })

  it('runs stages in the order they are written', async () => {
    expect(ids(await sales.aggregate([{ $limit: 2 }, { $match: { item: 'tea' } }]))).to.eql([1])
    expect(ids(await sales.aggregate([{ $limit: 2 }, { $sort: { price: -1 } }, { $skip: 1 }]))).to.eql([1])
    expect(
      ids(await sales.aggregate([{ $sort: { price: -1 } }, { $match: { item: 'tea' } }, { $skip: 1 }])),
    ).to.eql([1])
  })

  it('keeps documents and fields apart, however a stage came to share them', async () => {
    const things = await store.filled([{ tags: ['a', 'b'], sub: { n: 1 } }])
    const pipeline = [
      { $unwind: '$tags' },
      { $set: { 'sub.tag': '$tags', was: '$sub' } },
      { $set: { twin: '$sub' } },
      { $unset: ['twin.n', 'tags'] },
      { $project: { id: 0, sub: 1, was: 1, twin: 1, absent: '$nothing' } },
    ]
    const wanted = ['a', 'b'].map((tag) => ({ sub: { n: 1, tag }, was: { n: 1 }, twin: { tag } }))
    expect(await things.aggregate(pipeline)).to.eql(wanted)
  })

  it('joins another collection', async () => {
    const items = await store.filled([{ code: 'tea', origin: 'Assam' }], { primaryKey: 'code' })
    const join = { $lookup: { from: items.name, localField: 'item', foreignField: 'code', as: 'about' } }
    expect((await sales.aggregate([join])).map(({ about }) => about[0]?.origin)).to.eql([
      'Assam',
      undefined,
      'Assam',
    ])
  })

  it('refuses a pipeline that is wrong or that writes', async () => {
    for (const pipeline of [
      {},
      [{}],
      [{ $grop: {} }],
      [{ $out: 'x' }],
      [{ $limit: -1 }],
      [{ $match: { a: undefined } }],
    ]) {
      await failure(() => sales.aggregate(pipeline), 'QUERY_INVALID')
    }
  })

  const byItem = ({ item, price }, emit) => emit(item, price)
  const sum = (_, values) => values.reduce((a, b) => a + b)

  it('maps and reduces, with a filter, a limit and finalize', async () => {
    expect(await sales.mapReduce(byItem, sum)).to.eql([
      { key: 'jam', value: 5 },
      { key: 'tea', value: 6 },
    ])
    const options = {
      filter: { item: 'tea' },
      sort: '-price',
      limit: 1,
      finalize: (key, total) => `${key}: ${total}`,
    }
    expect(await sales.mapReduce(byItem, sum, options)).to.eql([{ key: 'tea', value: 'tea: 4' }])
  })

  it('replaces, merges or reduces into an output collection', async () => {
    const out = await store.filled([{ id: 'old', value: 1 }])
    const values = async () => Object.fromEntries((await out.find()).map(({ id, value }) => [id, value]))
    await sales.mapReduce(byItem, sum, { out: { merge: out.name } })
    await sales.mapReduce(byItem, sum, { out: { reduce: out.name }, filter: { item: 'tea' } })
    expect(await values()).to.eql({ old: 1, jam: 5, tea: 12 })
    await failure(() => sales.mapReduce(byItem, () => NaN, { out: out.name }), 'DOCUMENT_INVALID')
    expect(await out.count()).to.equal(3)
    await sales.mapReduce(({ at }, emit) => emit({ year: at.getUTCFullYear() }, 1), sum, { out: out.name })
    expect(await out.find().select('-id')).to.eql([
      { key: { year: 2020 }, value: 1 },
      { key: { year: 2021 }, value: 2 },
    ])
  })
}
