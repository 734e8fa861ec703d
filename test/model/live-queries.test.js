import { expect } from 'chai'
import fc from 'fast-check'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { openDatabase, registerStore } from 'waypost/model'
import { diff } from '../../dist/model/live/diff.js'
import { openMemory } from '../../dist/store/memory/memory-store.js'
import { eventually, gate, ids, mirror, pause } from './contract/helpers.js'

describe('live queries', () => {
  let db, things, reads, listeners, afterRead

  // A memory store that counts its reads and listeners, and lets a test hold up or fail a read.
  registerStore('counted', async (url, options) => {
    const store = await openMemory(url, options)
    const collection = store.collection.bind(store)
    store.listen = async (_, listener) => (listeners.add(listener), () => listeners.delete(listener))
    store.collection = (schema) => {
      const handle = collection(schema)
      const find = handle.find.bind(handle)
      handle.find = async (query) => {
        const rows = await find(query)
        reads++
        await afterRead?.()
        return rows
      }
      return handle
    }
    return store
  })

  beforeEach(async () => {
    ;[reads, listeners, afterRead] = [0, new Set(), undefined]
    db = await openDatabase('counted:')
    things = db.collection('things')
  })
  afterEach(() => db.close())

  const showing = (views, wanted) =>
    eventually(() => views.forEach(({ list }) => expect(list && ids(list)).to.eql(wanted)))

  it('evaluates identical queries once, and gives each observer its own documents', async () => {
    const views = Array.from({ length: 1000 }, () => mirror(things.find({ name: /^a/ }).sort('name')))
    await showing(views, [])
    await things.insert({ name: 'ab' })
    await showing(views, [1])
    expect([reads, listeners.size]).to.eql([2, 1])
    expect(views[0].list[0]).not.to.equal(views[1].list[0])
  })

  it('shares nothing between queries that only look alike', async () => {
    const at = new Date(0)
    await things.insertMany([{ v: at }, { v: at.toISOString() }, { v: 'b' }])
    const is = (id) => (doc) => doc.id === id
    const filters = [{ v: at }, { v: at.toISOString() }, { v: /b/ }, { v: /Z/ }, is(1), is(2)]
    for (const view of filters.map((filter) => mirror(things.find(filter)))) await view.current()
  })

  it('reads nothing for a write that concerns no live query', async () => {
    const [mine, other] = [mirror(things.find({ owner: 1 })), mirror(db.collection('others').find())]
    await showing([mine, other], [])
    await things.insert({ owner: 2 })
    await pause(5)
    await things.insert({ owner: 1 })
    await showing([mine], [2])
    expect(reads).to.equal(3)
  })

  it('catches a write that lands while the first result is on its way', async () => {
    const held = gate()
    afterRead = () => held
    const view = mirror(things.find())
    await eventually(() => expect(reads).to.equal(1))
    await things.insert({})
    const late = mirror(things.find())
    held.open()
    await showing([view, late], [1])
    expect([view.events, late.events]).to.eql([[['added', 1, 0]], []])
  })

  it('reports a failed read, and catches up without another write', async () => {
    const view = mirror(things.find())
    await showing([view], [])
    const outage = new Error('the server is away')
    afterRead = () => reads < 4 && Promise.reject(outage)
    await things.insert({})
    await showing([view], [1])
    expect(view.faults).to.eql([outage, outage])
  })

  it('calls nothing after stop, even in the middle of a batch', async () => {
    const [calls, witness] = [[], mirror(things.find())]
    things
      .find()
      .observe({ initial: () => calls.push('never') })
      .stop()
    const subscription = things.find().observe({ added: ({ id }) => (calls.push(id), subscription.stop()) })
    await showing([witness], [])
    await things.insertMany([{}, {}])
    await showing([witness], [1, 2])
    expect(calls).to.eql([1])
  })

  it('keeps nothing once its observers have stopped', async () => {
    setFlagsFromString('--expose-gc')
    const collect = runInNewContext('gc')
    const collected = []
    const registry = new FinalizationRegistry((name) => collected.push(name))
    const observeOnce = async () => {
      const started = gate()
      const [predicate, observer] = [() => true, { initial: started.open }]
      const subscription = things.find(predicate).observe(observer)
      await started
      subscription.stop()
      registry.register(predicate, 'predicate')
      registry.register(observer, 'observer')
    }
    await observeOnce()
    await eventually(() => {
      collect()
      expect(collected).to.have.members(['predicate', 'observer'])
    })
    expect(listeners.size).to.equal(0)
  })

  it('turns any list into any other', () => {
    const list = fc.uniqueArray(fc.record({ id: fc.nat(12), n: fc.nat(1) }), { selector: ({ id }) => id })
    const replays = (before, after) => {
      const replayed = [...before]
      for (const { type, doc, index, from = index } of diff(before, after, ({ id }) => id)) {
        if (type !== 'added') expect(replayed.splice(from, 1)[0].id).to.equal(doc.id)
        if (type !== 'removed') replayed.splice(index, 0, doc)
      }
      expect(replayed).to.eql(after)
    }
    fc.assert(fc.property(list, list, replays), { seed: 1, numRuns: 500 })
  })
})
