import { expect } from 'chai'
import { failure, gate, ids, pause } from './helpers.js'

export function transactions(store) {
  const undone = async (db, work) => {
    const reason = new Error('undo')
    const attempt = () =>
      db.transaction(async (inner) => {
        await work(inner)
        throw reason
      })
    expect(await failure(attempt)).to.equal(reason)
  }

  it('commits, sees its own writes, and gives back the result of its callback', async () => {
    const { name } = store.collection()
    const result = await store.db.transaction(async (db) => {
      await db.collection(name).insertMany([{}, {}])
      for await (const { id } of db.collection(name).find())
        await db.collection(name).update(id, { seen: true })
      return db.collection(name).find({ seen: true })
    })
    expect([ids(result), await store.db.collection(name).count()]).to.eql([[1, 2], 2])
  })

  it('undoes writes, their index entries, new indexes and a drop', async () => {
    const things = await store.filled([{ v: 'a' }, { v: 'b' }, { v: 'c' }])
    const { name: other } = store.collection()
    await things.ensureIndex('v', { unique: true })
    const before = [await things.find(), await things.indexes()]
    await undone(store.db, async (db) => {
      const inside = db.collection(things.name)
      await inside.delete(1)
      await inside.update(2, { v: 'a' })
      await inside.ensureIndex('w')
      await inside.insert({ v: 'd' })
      await inside.drop()
      await db.collection(other).insert({})
    })
    expect([await things.find(), await things.indexes()]).to.eql(before)
    expect(await store.db.collections()).not.to.include(other)
    expect(ids(await things.find({ v: 'a' }))).to.eql([1])
    await failure(() => things.insert({ v: 'b' }), 'DOCUMENT_CONFLICT')
    await things.insert({ v: 'd' })
    await store.db.collection(other).insert({})
  })

  it('nests: an inner failure undoes only itself, and an outer one undoes all', async () => {
    const things = store.collection()
    const add = (db, id) => db.collection(things.name).insert({ id })
    await store.db.transaction(async (db) => {
      await add(db, 'outer')
      await Promise.all([
        undone(db, (inner) => add(inner, 'undone').then(pause)),
        add(db, 'beside'),
        db.transaction((inner) => add(inner, 'inner')),
      ])
      await failure(() => add(db, 'outer'), 'DOCUMENT_CONFLICT')
      await add(db, 'last')
    })
    await undone(store.db, (db) => db.transaction((inner) => add(inner, 'lost')))
    expect(ids(await things.find())).to.have.members(['outer', 'beside', 'inner', 'last'])
  })

  it('is neither joined nor seen by calls from elsewhere', async () => {
    const things = await store.filled([
      { id: 'kept', v: 1 },
      { id: 'changed', v: 1 },
    ])
    await things.ensureIndex('v')
    const [written, read] = [gate(), gate()]
    const transaction = undone(store.db, async (db) => {
      await db.collection(things.name).insert({ id: 'inside', v: 1 })
      await db.collection(things.name).update('changed', { v: 2 })
      await db.collection(things.name).delete('kept')
      written.open()
      await read
      await pause(5)
    })
    await written
    const seen = [ids(await things.find({ v: 1 })), await things.get('inside'), await things.count({ v: 2 })]
    const outside = things.insert({ id: 'outside' })
    read.open()
    await Promise.all([transaction, outside])
    expect(seen).to.eql([['kept', 'changed'], undefined, 0])
    expect(ids(await things.find())).to.eql(['kept', 'changed', 'outside'])
  })

  store.given('asyncContext')(
    'is joined by any call made in it, but not by one that outlives it',
    async () => {
      const things = store.collection()
      const ended = gate()
      let late
      await store.db.transaction(async () => {
        await pause()
        await things.insert({ id: 'inside' })
        expect(await store.db.transaction(() => things.find())).to.have.length(1)
        late = ended.then(() => things.insert({ id: 'late' }))
      })
      await undone(store.db, () => ended.open())
      await late
      expect(ids(await things.find())).to.eql(['inside', 'late'])
    },
  )

  it('lets nothing that it left running write once it has failed', async () => {
    const things = await store.filled([{ id: 'kept' }])
    const failed = gate()
    let late
    await undone(store.db, async (db) => {
      const own = db.collection(things.name)
      await own.insert({ id: 'inside' })
      const writes = [
        () => own.insert({ id: 'late' }),
        () => own.update('kept', { v: 1 }),
        () => own.delete('kept'),
        () => own.drop(),
        () => db.transaction((inner) => inner.collection(things.name).insert({ id: 'nested' })),
      ]
      late = Promise.allSettled(writes.map((write) => failed.then(write)))
    })
    failed.open()
    expect((await late).map(({ reason }) => reason?.code)).to.eql(
      Array(5).fill('DATABASE_TRANSACTION_FAILED'),
    )
    await things.insert({ id: 'after' })
    expect(await things.find()).to.eql([{ id: 'kept' }, { id: 'after' }])
  })

  store.given('asyncContext')('keeps the rest of a failed inner one out of the outer one', async () => {
    const things = store.collection()
    await store.db.transaction(async () => {
      const failed = gate()
      let late
      await undone(store.db, () => void (late = failed.then(() => things.insert({ id: 'late' }))))
      failed.open()
      expect(await late.catch(({ code }) => code)).to.equal('DATABASE_TRANSACTION_FAILED')
      await things.insert({ id: 'outer' })
    })
    expect(ids(await things.find())).to.eql(['outer'])
  })

  store.given('sharing')('loses no count between two openings', async () => {
    const { name } = await store.filled([{ n: 0 }])
    const add = (db) =>
      db.transaction(async (inner) => {
        const { n } = await inner.collection(name).get(1)
        await inner.collection(name).update(1, { n: n + 1 })
      })
    await store.elsewhere((other) =>
      Promise.all(Array.from({ length: 20 }, (_, n) => add(n % 2 ? other : store.db))),
    )
    expect(await store.db.collection(name).get(1)).to.eql({ id: 1, n: 20 })
  })

  it('lets one holder of a lock in at a time, even after a failure', async () => {
    const steps = []
    const hold = (fails) =>
      store.db.lock('the lock', async () => {
        steps.push('in')
        await pause()
        steps.push('out')
        if (fails) throw new Error('failed')
      })
    await Promise.all([failure(() => hold(true)), hold(false)])
    expect(steps).to.eql(['in', 'out', 'in', 'out'])
  })

  it('finishes accepted writes on close, and refuses later calls', async () => {
    const db = await store.open()
    const things = db.collection(store.collection().name)
    const writes = [
      things.insert({}),
      db.transaction((inner) => pause().then(() => inner.collection(things.name).insert({}))),
    ]
    await Promise.all([db.close(), db.close()])
    expect(ids(await Promise.all(writes))).to.have.members([1, 2])
    for (const call of [
      () => things.get(1),
      () => things.insert({}),
      () => db.status(),
      () => things.find().observe({}),
    ]) {
      await failure(call, 'DATABASE_CLOSED')
    }
  })
}
