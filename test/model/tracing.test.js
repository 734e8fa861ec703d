import { expect } from 'chai'
import { AsyncLocalStorage } from 'node:async_hooks'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { openDatabase } from 'waypost/model'
import { failure } from './contract/helpers.js'

describe('tracing', () => {
  it("publishes each call in its caller's context", async () => {
    const db = await openDatabase('memory:')
    const things = db.collection('things')
    await things.ensureIndex('n')
    const [request, traces] = [new AsyncLocalStorage(), []]
    const hear = (trace) => traces.push({ ...trace, request: request.getStore() })
    subscribe('waypost:query', hear)
    try {
      await request.run('a', () => things.insertMany([{ n: 1 }, { n: 1 }]))
      await Promise.all([
        request.run('b', async () => await things.find({ n: 1 })),
        request.run('c', () => db.transaction(() => things.get(9))),
      ])
      for await (const doc of things.find()) if (doc) break
      await failure(() => things.insert({ id: 1 }))
    } finally {
      unsubscribe('waypost:query', hear)
      request.disable()
    }
    expect(
      traces.map(({ request, operation, filter, rows }) => [request, operation, filter, rows]),
    ).to.have.deep.members([
      ['a', 'insertMany', undefined, 2],
      ['b', 'find', { n: 1 }, 2],
      ['c', 'get', { id: 9 }, 0],
      [undefined, 'stream', {}, 1],
      [undefined, 'insert', undefined, 0],
    ])
    const find = traces.find(({ operation }) => operation === 'find')
    expect(find.collection).to.equal('things')
    expect(find.start + find.duration).to.be.within(find.start, performance.now())
    expect(await find.explain()).to.include({ index: 'n' })
    expect(traces.at(-1).error.code).to.equal('DOCUMENT_CONFLICT')
  })

  it('logs slow queries by their fields, without their values', async () => {
    const logged = async (slowQueryMs) => {
      const lines = []
      const db = await openDatabase('memory:', {
        slowQueryMs,
        log: { debug: (details) => lines.push(details) },
      })
      await db.collection('users').find({ 'login.token': 'hunter2' }).sort('-age')
      return lines
    }
    const [line] = await logged(0)
    expect(line).to.deep.include({
      collection: 'users',
      operation: 'find',
      where: ['login.token'],
      sort: ['age'],
    })
    expect(JSON.stringify(line)).not.to.include('hunter2')
    expect(await logged(60_000)).to.eql([])
  })
})
