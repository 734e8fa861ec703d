import { setTimeout } from 'node:timers/promises'
import { expect } from 'chai'
import { describeSqlStores, failureOf, holdTransaction, until } from '../../support/sql-stores.js'

const ids = (docs) => docs.map(({ id }) => id)

describeSqlStores('two stores on one database', (place) => {
  let here, there
  beforeEach(async () => {
    here = (await place.open({ timeout: 150 })).collection('things')
    there = (await place.open()).collection('things')
  })

  it('keep up an index that the other made', async () => {
    await here.insert({ n: 1 })
    await there.ensureIndex('n', { unique: true })
    await here.insert({ n: 2 })
    expect((await failureOf(here.insert({ n: 1 }))).fields).to.eql(['n'])
    expect(ids(await there.find({ n: 2 }))).to.eql([2])
  })

  it('answer rightly just after the other has put the first array in an index', async () => {
    await here.ensureIndex('n')
    await here.insertMany([{ n: 5 }, { n: 7 }])
    await there.insert({ n: [1, 20, 30] })
    expect(ids(await here.find({ n: { $gt: 4, $lt: 6 } }).sort('n'))).to.eql([3, 1])
    await there.ensureIndex('m')
    await here.insert({ m: 1 })
    await there.insert({ m: [2, 3] })
    expect(await here.count({ m: { $gt: 0 } })).to.equal(2)
  })

  it('carry on when the other drops an index or the collection', async () => {
    const name = await here.ensureIndex('n')
    await here.insert({ n: 1 })
    await there.dropIndex(name)
    expect(ids(await here.find({ n: 1 }))).to.eql([1])
    await there.drop()
    expect([await here.get(1), await here.find({ n: 1 })]).to.eql([undefined, []])
    expect(await here.insert({})).to.eql({ id: 1 })
  })

  it('find by terms what was written where the function is not known', async () => {
    await here.ensureIndex('name', { terms: (name) => [name.toLowerCase()] })
    await here.insert({ name: 'Ann' })
    await there.insert({ name: 'ANN' })
    await there.update(1, { name: 'Bob' })
    expect((await failureOf(there.lookup('name', 'ann'))).code).to.equal('STORE_TERMS_UNKNOWN')
    expect(ids(await here.lookup('name', 'ann'))).to.eql([2])
    expect(ids(await there.lookup('name', 'bob'))).to.eql([1])
  })

  it('give up on a lock that is held too long, keep reading and ticking meanwhile, and recover', async () => {
    await here.insert({})
    const commit = await holdTransaction(there.database, () => there.insert({}))
    let ticks = 0
    const ticking = setInterval(() => ticks++, 1)
    const refused = failureOf(here.insert({})).finally(() => clearInterval(ticking))
    const refusedTransaction = failureOf(here.database.transaction(() => here.insert({})))
    expect(ids(await here.find())).to.eql([1])
    expect(await refused).to.include({ code: 'STORE_LOCKED', status: 503 })
    expect((await refusedTransaction).code).to.equal('STORE_LOCKED')
    expect(ticks).to.be.above(1)
    await commit()
    expect(await here.insert({})).to.eql({ id: 3 })
  })

  it('give up on a transaction of their own that never ends', async () => {
    const commit = await holdTransaction(here.database, () => here.insert({}))
    expect((await failureOf(here.insert({}))).code).to.equal('STORE_LOCKED')
    await commit()
    expect(ids(await there.find())).to.eql([1])
  })

  it('never deadlock on transactions that take collections in opposite orders', async () => {
    const [first, second] = [await place.open(), there.database]
    const touch = (db, names) =>
      db.transaction(async () => {
        for (const name of names) await db.collection(name).insert({})
      })
    const pairs = Array.from({ length: 5 }, () => [touch(first, ['a', 'b']), touch(second, ['b', 'a'])])
    await Promise.all(pairs.flat())
    expect([await first.collection('a').count(), await first.collection('b').count()]).to.eql([10, 10])
  })

  it('wait for each other, past the timeout, while one builds a large index', async () => {
    await there.insertMany(Array.from({ length: 2001 }, (_, n) => ({ n })))
    let started = false
    const slowTerms = async (n) => {
      if (n === 0) await setTimeout(400, (started = true))
      return [n]
    }
    const building = there.ensureIndex('n', { terms: slowTerms })
    await until(() => started)
    await Promise.all([building, here.ensureIndex('n', { terms: slowTerms })])
    expect(ids(await here.lookup('n', 7))).to.eql([8])
  })

  it('need no lock to ensure an index that exists', async () => {
    await there.ensureIndex('n')
    const commit = await holdTransaction(there.database, () => there.insert({}))
    expect(await here.ensureIndex('n')).to.equal('n')
    await commit()
  })
})
