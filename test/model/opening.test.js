import { expect } from 'chai'
import { openDatabase, registerStore } from 'waypost/model'
import { openMemory } from '../../dist/store/memory/memory-store.js'
import { failure } from './contract/helpers.js'

describe('opening a database', () => {
  it('uses a registered store, with the URL and the options', async () => {
    const seen = []
    registerStore('custom', (url, options) => (seen.push(url, options.root), openMemory(url, options)))
    const db = await openDatabase('Custom://here', { root: '/app' })
    expect(await db.collection('things').insert({})).to.eql({ id: 1 })
    expect(seen).to.eql(['Custom://here', '/app'])
  })

  it('names an unknown store, and keeps the password out of the message', async () => {
    const { message } = await failure(
      () => openDatabase('memry://ann:hunter2@host'),
      'DATABASE_UNKNOWN_STORE',
    )
    expect(message).to.include("Did you mean 'memory'?").and.not.include('hunter2')
    for (const url of ['storage/app.db', undefined])
      await failure(() => openDatabase(url), 'DATABASE_UNKNOWN_STORE')
  })

  it('remembers the first handle on a collection, and keeps later ones apart', async () => {
    const db = await openDatabase('memory:')
    const first = db.collection('things', { versioned: true })
    expect(await db.collection('things', { ids: () => 'x' }).insert({})).to.eql({ id: 'x' })
    expect(db.collection('things')).to.equal(first)
  })

  it('refuses wrong names, options, events and plugins', async () => {
    const db = await openDatabase('memory:')
    const things = db.collection('things')
    for (const [call, message] of [
      [() => db.collection(''), /name of 1 to 255/],
      [() => db.collection('a', { timestamp: true }), /Did you mean 'timestamps'/],
      [() => db.collection('a', { ids: 'random' }), /'increment', 'uuid' or a function/],
      [() => db.collection('a', { primaryKey: 'a.b' }), /top-level field/],
      [() => things.ensureIndex('a', { uniqe: true }), /Did you mean 'unique'/],
      [() => things.insertMany({}), /list of documents/],
      [() => things.on('create', () => {}), /'insert', 'update'/],
      [() => things.find().observe({ add() {} }), /Did you mean 'added'/],
      [() => things.find().observe(() => {}), /must be an object/],
      [() => db.register(class {}), /Resource class/],
    ]) {
      expect((await failure(call, 'DATABASE_INVALID_ARGUMENT')).message).to.match(message)
    }
    await failure(() => things.use({ beforeInsert() {}, afterUpdat() {} }), 'COLLECTION_INVALID_PLUGIN')
    await failure(() => things.use({ async prepare() {} }).insert({}), 'COLLECTION_INVALID_PLUGIN')
    await failure(() => db.backup('copy.db'), 'DATABASE_NO_BACKUP')
    await failure(() => db.transaction(() => db.close()), 'DATABASE_CLOSED_IN_TRANSACTION')
  })
})
