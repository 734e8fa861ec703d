import { expect } from 'chai'
import { eventually, failure, ids, mirror, seeded } from './helpers.js'

export function live(store) {
  let views = []
  const observed = (query) => (views[views.length] = mirror(query))
  afterEach(() => {
    for (const view of views) view.stop()
    views = []
  })

  it('reports added, changed, moved and removed, and refills its window', async () => {
    const things = await store.filled([10, 20, 30, 40, 50].map((n) => ({ n })))
    const view = await observed(things.find().sort('n').skip(1).limit(3)).current()
    const after = async (write) => {
      await write
      return (await view.current()).events.splice(0)
    }
    expect(ids(view.list)).to.eql([2, 3, 4])
    expect(await after(things.update(2, { n: 35 }))).to.eql([
      ['changed', 2, 0, { id: 2, n: 20 }],
      ['moved', 2, 1, 0],
    ])
    expect(await after(things.delete(3))).to.eql([
      ['removed', 3, 0],
      ['added', 5, 2],
    ])
    expect(await after(things.insert({ n: 0 }))).to.eql([
      ['removed', 5, 2],
      ['added', 1, 0],
    ])
    expect(await after(things.delete(6))).to.eql([
      ['removed', 1, 0],
      ['added', 5, 2],
    ])
    expect(await after(things.drop())).to.have.length(3)
  })

  it('misses no write made while it starts', async () => {
    const things = store.collection()
    for (let round = 0; round < 8; round++) {
      const writing = things.insert({})
      observed(things.find({ round: { $ne: round % 4 } }))
      await Promise.all([writing, things.insert({})])
    }
    for (const view of views) expect((await view.current()).list).to.have.length(16)
  })

  it('starts a late observer with the writes that came before it', async () => {
    const things = store.collection()
    await observed(things.find()).current()
    await things.insert({})
    expect((await observed(things.find()).current()).events).to.eql([])
  })

  it('shows a transaction only once it has committed, even one that began first', async () => {
    const things = store.collection()
    const view = await store.db.transaction(async (db) => {
      await db.collection(things.name).insert({ id: 'kept' })
      await failure(() =>
        db.transaction((inner) => inner.collection(things.name).insertMany([{ id: 'lost' }, { id: 'kept' }])),
      )
      const view = observed(things.find())
      await eventually(() => expect(view.list).to.eql([]))
      return view
    })
    expect((await view.current()).events).to.eql([['added', 'kept', 0]])
  })

  it('says nothing of fields that are not selected', async () => {
    const things = await store.filled([{ shown: 1, hidden: 1 }])
    const [whole, part] = [
      await observed(things.find()).current(),
      await observed(things.find().select('shown')).current(),
    ]
    await things.update(1, { hidden: 2 })
    await whole.current()
    expect([whole.events.length, part.events, part.list]).to.eql([1, [], [{ id: 1, shown: 1 }]])
  })

  async function replay(seed, things, writeTo) {
    const random = seeded(seed)
    const queries = [
      things.find(),
      things.find({ a: { $gt: 1 } }).sort('-b', 'a'),
      things
        .find({ a: { $ne: 2 } })
        .sort('b')
        .skip(2)
        .limit(3),
      things
        .find(({ b }) => b % 2 === 0)
        .sort('-a')
        .limit(4),
      things
        .find({ b: { $lt: 4 } })
        .skip(1)
        .select('a'),
    ]
    for (const query of queries) observed(query)
    const writes = [
      (target) => target.put({ id: random(14), a: random(5), b: random(6) }),
      (target) => target.put({ id: random(14), a: random(5), b: random(6) }),
      (target) => target.updateOne({ id: random(14) }, { b: random(6) }),
      (target) => target.updateMany({ a: random(5) }, { $mul: { b: -1 } }),
      (target) => target.delete(random(14)),
    ]
    for (let round = 0; round < writeTo.rounds; round++) {
      await Promise.all(
        Array.from({ length: 1 + random(5) }, () => writes[random(writes.length)](writeTo.collection)),
      )
      for (const view of views) await view.current()
    }
    return new Set(views.flatMap((view) => view.events.map(([type]) => type)))
  }

  it('replays to what a fresh query gives, through random writes', async () => {
    const things = store.collection()
    expect([...(await replay(7, things, { collection: things, rounds: 50 }))]).to.have.members([
      'added',
      'changed',
      'moved',
      'removed',
    ])
  })

  store.given('listening')('replays the writes of another opening', async () => {
    const things = store.collection()
    const seen = await store.elsewhere((db) =>
      replay(11, things, { collection: db.collection(things.name), rounds: 12 }),
    )
    expect([...seen]).to.include.members(['added', 'changed', 'removed'])
  })

  store.given('listening')('follows a 20 KB document, then 1,000 at once, from another opening', async () => {
    const things = store.collection()
    const view = await observed(things.find()).current()
    await store.elsewhere(async (db) => {
      await db.collection(things.name).insert({ text: 'x'.repeat(20_000) })
      await view.current()
      await db
        .collection(things.name)
        .insertMany(Array.from({ length: 1000 }, (_, n) => ({ id: `a rather long id ${n}` })))
    })
    expect((await view.current()).list).to.have.length(1001)
  })
}
