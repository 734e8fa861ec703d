import { expect } from 'chai'
import { eventually, failure } from './helpers.js'

export function events(store) {
  it('tells of each insert, update and delete until it is stopped', async () => {
    const things = store.collection()
    const heard = []
    const stops = ['insert', 'update', 'delete'].map((event) =>
      things.on(event, (...args) => heard.push([event, ...args])),
    )
    const changes = []
    things.on('change', (change) => changes.push(change))
    const [one, two] = [
      { id: 1, n: 1 },
      { id: 1, n: 2 },
    ]
    await things.put(one)
    await store.db.collection(things.name, {}).put(two)
    await things.deleteMany({})
    await things.deleteMany({})
    expect(heard).to.eql([
      ['insert', one],
      ['update', two, one],
      ['delete', two],
    ])
    expect(changes[1]).to.eql({ type: 'update', id: 1, doc: two, previous: one })
    for (const stop of stops) stop()
    await things.insertMany([{}, {}])
    expect([heard.length, changes.length]).to.eql([3, 5])
  })

  it('waits for the commit, and says nothing of what was rolled back', async () => {
    const things = store.collection()
    const heard = []
    things.on('insert', (doc) => heard.push(doc))
    const undone = (db) =>
      failure(() =>
        db.transaction(async (inner) => {
          await inner.transaction((innermost) => innermost.collection(things.name).insert({ id: 'undone' }))
          throw new Error('undo')
        }),
      )
    await undone(store.db)
    await store.db.transaction(async (db) => {
      const doc = await db.collection(things.name).insert({ id: 'kept' })
      doc.scribble = true
      await undone(db)
      expect(heard).to.eql([])
    })
    expect(heard).to.eql([{ id: 'kept' }])
  })

  it('watches one document', async () => {
    const things = store.collection()
    const heard = []
    things.watch(2, (doc, previous) => heard.push([doc?.n, previous?.n]))
    await things.insertMany([{ n: 0 }, { n: 1 }])
    await things.updateMany({}, { n: 2 })
    await things.deleteMany({})
    expect(heard).to.eql([
      [1, undefined],
      [2, 1],
      [undefined, 2],
    ])
  })

  it('logs a listener that fails, and lets it disturb neither the write nor other listeners', async () => {
    const things = store.collection()
    const [thrown, rejected, heard] = [new Error('thrown'), new Error('rejected'), []]
    things.on('insert', (doc) => {
      doc.n = 'spoiled'
      throw thrown
    })
    things.on('insert', () => Promise.reject(rejected))
    things.on('insert', ({ n }) => heard.push(n))
    expect([await things.insert({ n: 1 }), heard]).to.eql([{ id: 1, n: 1 }, [1]])
    await eventually(() => expect(store.logged).to.include.members([thrown, rejected]))
  })
}
