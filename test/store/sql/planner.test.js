import { expect } from 'chai'
import { describeSqlStores, failureOf } from '../../support/sql-stores.js'

const ids = (docs) => docs.map(({ id }) => id)

describeSqlStores('the planner', (place) => {
  it('answers filters, sorts and limits from indexes, with no declared types and no full scan', async () => {
    const posts = (await place.open()).collection('posts')
    const post = (_, n) => ({
      by: { name: `u${n % 300}` },
      views: n,
      tags: [`t${n % 500}`, 'all'],
      at: new Date(n),
    })
    await posts.insertMany(Array.from({ length: 3000 }, post))
    for (const fields of [['by.name', '-views'], 'views', ['tags', 'at']]) await posts.ensureIndex(fields)
    const { next } = await posts.find().sort('-views').batch(2000)

    const cases = [
      [posts.find({ 'by.name': 'u7' }).sort('-views').limit(2), 'by.name,-views', [2708, 2408]],
      [posts.find({ 'by.name': { $startsWith: 'u299' }, views: { $lt: 600 } }), 'by.name,-views', [300, 600]],
      [posts.find({ views: { $gt: 10, $lte: 12 } }), 'views', [12, 13]],
      [posts.find().sort('-views').skip(3).limit(1), 'views', [2997]],
      [posts.find().sort('-views').after(next).limit(1), 'views', [1000]],
      [posts.find({ tags: 'all' }).sort('-at').limit(2), 'tags,at', [3000, 2999]],
      [posts.find({ tags: { $in: ['t1', 't2'] }, at: { $lt: new Date(9) } }), 'tags,at', [2, 3]],
      [posts.find({ $or: [{ views: 5 }, { id: 2 }] }), 'views, id', [2, 6]],
      [posts.find({ id: { $in: [9, 4] } }), 'id', [4, 9]],
      [posts.find().sort('-id').limit(1), 'id', [3000]],
    ]
    for (const [query, index, expected] of cases) {
      const { plan, sql, ...explained } = await query.explain()
      expect(explained, sql).to.deep.include({ index, leftover: [] })
      const scans = plan.filter((step) => /Seq Scan on waypost_(?!collections)|^SCAN d$/.test(step))
      expect(scans, plan.join('\n')).to.eql([])
      expect([ids(await query), await query.count()], sql).to.eql([expected, expected.length])
    }
  })

  it('gives each query of one shape its own answer, as values, types and indexes change', async () => {
    const things = (await place.open()).collection('things')
    const values = [1, 2, '1', '', 'x'.repeat(400), true, false, null, new Date(1)]
    const docs = await things.insertMany(values.flatMap((a) => values.map((b) => ({ a, b }))))
    for (const fields of ['a', ['b', 'a']]) {
      await things.ensureIndex(fields)
      const found = await Promise.all(docs.map(({ a, b }) => things.find({ a, b }).limit(2)))
      expect(found).to.eql(docs.map((doc) => [doc]))
    }
  })

  it('says what it leaves to the evaluator', async () => {
    const things = (await place.open()).collection('things', { types: { tags: 'array' } })
    await things.insert({ n: 1, name: 'a', tags: [] })
    const leftover = async (query) => (await query.limit(1).explain()).leftover
    expect(await leftover(things.find({ n: { $ne: 2 }, 'a.b': { $size: 1 } }).sort('name'))).to.eql([])
    expect(await leftover(things.find({ n: 1, name: /a+/ }))).to.eql(['regex name', 'limit'])
    expect(await leftover(things.find().sort('tags'))).to.eql(['sort', 'limit'])
  })

  it('puts no name and no value into SQL', async () => {
    const odd = `x'); DROP TABLE "?" --`
    const things = (await place.open()).collection(odd)
    await things.ensureIndex(odd)
    await things.insert({ [odd]: odd, other: { [odd]: [odd] } })
    const query = things.find({ [odd]: odd, [`other.${odd}`]: odd }).sort(`other.${odd}`)
    expect(ids(await query)).to.eql([1])
    expect((await query.explain()).sql).not.to.match(/DROP|other/)
  })

  it('keeps order and uniqueness exact for text that is longer than an index key', async () => {
    const things = (await place.open()).collection('things')
    await things.ensureIndex('text', { unique: true })
    const noise = Array.from({ length: 4000 }, (_, n) =>
      String.fromCodePoint(0x10000 + ((n * 7919) % 50_000)),
    ).join('')
    await things.insertMany([...'dbeac'].map((end) => ({ text: noise + end })))
    expect(ids(await things.find().sort('text').skip(1).limit(3))).to.eql([2, 5, 1])
    expect(ids(await things.find({ text: { $gt: `${noise}c` } }))).to.eql([1, 3])
    expect((await failureOf(things.insert({ text: `${noise}a` }))).code).to.equal('DOCUMENT_CONFLICT')
  })

  it('takes a filter too large for one statement', async () => {
    const things = (await place.open()).collection('things')
    await things.insertMany([{ n: 1 }, { n: -1 }])
    const many = (test) => Array.from({ length: 3000 }, (_, n) => ({ n: test(n) }))
    const deep = Array.from({ length: 30 }).reduce((inner) => ({ $nor: [inner, { n: 9 }] }), { n: 1 })
    for (const indexed of [false, true]) {
      if (indexed) await things.ensureIndex('n')
      expect(ids(await things.find({ $or: many((n) => n) }))).to.eql([1])
      expect(ids(await things.find({ $and: many((n) => ({ $ne: n })) }))).to.eql([2])
      expect(ids(await things.find(deep))).to.eql([1])
    }
  })

  it('streams each row once, across pages, while the loop moves rows ahead and adds more', async () => {
    const things = (await place.open({ ...(place.store === 'sqlite' && { synchronous: 'off' }) })).collection(
      'things',
    )
    await things.ensureIndex('n')
    const expected = ids(await things.insertMany(Array.from({ length: 600 }, (_, n) => ({ n }))))
    for (const query of [things.find().sort('n'), things.find()]) {
      const seen = []
      for await (const { id } of query) {
        if (seen.push(id) % 200 > 0) continue
        await things.update(id, { $inc: { n: 1000 } })
        await things.insert({ n: 5000 })
      }
      expect(seen).to.eql(expected)
      await things.deleteMany({ n: 5000 })
    }
  })

  it('refuses an index of more than 16 fields', async () => {
    const things = (await place.open()).collection('things')
    const fields = Array.from({ length: 17 }, (_, n) => `f${n}`)
    expect((await failureOf(things.ensureIndex(fields))).code).to.equal('STORE_INDEX_TOO_WIDE')
    await things.ensureIndex(fields.slice(1))
    const doc = Object.fromEntries(
      fields.map((field, n) => [field, String.fromCodePoint(0x1f600 + n).repeat(900)]),
    )
    await things.insert(doc)
    expect(await things.count(doc)).to.equal(1)
  })
})
