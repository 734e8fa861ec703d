/* global openDatabase, db, notes, view, mirror, gate, failure, ids */
import { expect } from 'chai'
import { keep } from '../../support/app.js'
import { openSite } from './site.js'

// What `evaluate` is given runs in the tab, where `db` and `notes` are on this test's database.
describe('the indexeddb store', () => {
  let site, cleanUp, one, two
  let made = 0

  before(async function () {
    site = await openSite(this)
    one = await site.openTab()
    two = await site.openTab()
    cleanUp = keep()
  })
  after(() => cleanUp?.())
  beforeEach(() => (made++, Promise.all([one, two].map((tab) => openIn(tab)))))

  const nativeName = () => `waypost:test${made}`
  const openIn = (tab, options = '') =>
    tab.evaluate(async (url) => {
      await window.db?.close()
      window.db = await openDatabase(url)
      window.notes = db.collection('notes')
    }, `indexeddb:test${made}${options}`)
  const allIn = (tab) => tab.evaluate(() => notes.find())
  const codeOfOpening = (tab, url) =>
    tab.evaluate(async (url) => (await failure(() => openDatabase(url))).code, url)

  it('keeps what resolved, and nothing of the open transaction, when a tab is closed', async () => {
    const doomed = await site.openTab()
    await openIn(doomed)
    await doomed.evaluate(async () => {
      await notes.insert({ at: new Date(5) })
      const written = gate()
      db.transaction(async (inner) => {
        await inner.collection('notes').insert({})
        written.open()
        await gate()
      })
      await written
    })
    await openIn(one, '?timeout=500')
    expect(await one.evaluate(async () => (await failure(() => notes.insert({}))).code)).to.equal(
      'STORE_LOCKED',
    )
    expect(await allIn(one)).to.eql([{ id: 1, at: new Date(5) }])
    await doomed.close()
    expect(await two.evaluate(() => notes.insert({}))).to.eql({ id: 2 })
  })

  it('loses no count, repeats no id and shares a lock between two tabs, whose live queries follow', async () => {
    await one.evaluate(() => notes.insertMany([{ n: 0 }, { n: 0 }]))
    async function work() {
      window.view = await mirror(notes.find().sort('-id').limit(5)).current()
      for (let round = 0; round < 10; round++) {
        await notes.update(1, { $inc: { n: 1 } })
        await db.lock('second', async () => notes.update(2, { n: (await notes.get(2)).n + 1 }))
        await notes.insert({})
      }
    }
    await Promise.all([one.evaluate(work), two.evaluate(work)])
    await one.evaluate(() => notes.delete(22))
    await two.waitForFunction(() => view.list[0].id === 21, null, { polling: 10 })
    for (const tab of [one, two]) {
      expect(await tab.evaluate(async () => ids((await view.current()).list))).to.eql([21, 20, 19, 18, 17])
      expect(await tab.evaluate(() => notes.find({ n: 20 }).count())).to.equal(2)
    }
  })

  it('catches a live query up when the message of a commit is lost', async () => {
    await one.evaluate(async () => void (window.view = await mirror(notes.find()).current()))
    await two.evaluate(async () => {
      const { postMessage } = BroadcastChannel.prototype
      BroadcastChannel.prototype.postMessage = () => {}
      await notes.insert({})
      BroadcastChannel.prototype.postMessage = postMessage
    })
    await one.waitForFunction(() => view.list.length === 1, null, { polling: 10 })
  })

  it("follows another tab's indexes, swapped unique values and drops", async () => {
    await one.evaluate(() => notes.insertMany([{ v: 'a' }, { v: 'b' }]))
    await two.evaluate(() => notes.ensureIndex('v', { unique: true }))
    const take = (v) => one.evaluate(async (v) => (await failure(() => notes.insert({ v }))).code, v)
    expect(await take('a')).to.equal('DOCUMENT_CONFLICT')
    await two.evaluate(() =>
      Promise.all([notes.update(1, { v: 'c' }), notes.update(2, { v: 'a' }), notes.update(1, { v: 'b' })]),
    )
    expect([await take('a'), await take('b')]).to.eql(['DOCUMENT_CONFLICT', 'DOCUMENT_CONFLICT'])
    expect((await allIn(one)).map(({ v }) => v)).to.eql(['b', 'a'])
    await two.evaluate(() => notes.drop().then(() => notes.insert({ v: 'z' })))
    expect(await one.evaluate(() => notes.insert({ v: 'z' }))).to.eql({ id: 2, v: 'z' })
    await two.evaluate(() => notes.drop())
    expect(await one.evaluate(() => db.collections())).to.eql([])
  })

  it('indexes by terms what a tab without the function wrote, and says where that is missing', async () => {
    await one.evaluate(() => notes.ensureIndex('text', { terms: (text) => text.split(' ') }))
    await two.evaluate(() => notes.insert({ text: 'a b' }))
    const lookUp = () => notes.lookup('text', 'b').then(ids, ({ code }) => code)
    expect([await one.evaluate(lookUp), await two.evaluate(lookUp)]).to.eql([[1], 'STORE_TERMS_UNKNOWN'])
    await two.evaluate(() => notes.insert({ text: 7 }))
    expect([await one.evaluate(lookUp), (await allIn(one)).length]).to.eql(['STORE_TERMS_UNKNOWN', 2])
  })

  it('reads everything again when the commits that it missed are no longer kept', async () => {
    await one.evaluate(() => notes.insertMany([{}, {}]))
    await two.evaluate(async (name) => {
      await notes.delete(1)
      await notes.insert({})
      const database = await new Promise((resolve) => {
        indexedDB.open(name).onsuccess = ({ target }) => resolve(target.result)
      })
      database.transaction('commits', 'readwrite').objectStore('commits').delete(IDBKeyRange.upperBound(2))
      database.close()
    }, nativeName())
    expect(await allIn(one)).to.eql([{ id: 2 }, { id: 3 }])
  })

  it('undoes a write past the quota, and takes it once there is room', async function () {
    // A site of its own, as Chromium remembers for a while how much room one had.
    const { url: origin, context, openTab } = await openSite(this)
    const tab = await openTab()
    const tools = await context.newCDPSession(tab)
    await tools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 100_000 })
    await openIn(tab)
    function insertLarge() {
      const text = Array.from({ length: 30_000 }, Math.random).join()
      return notes.insertMany([{}, { text }]).then(ids, ({ code }) => code)
    }
    expect([await tab.evaluate(insertLarge), await allIn(tab)]).to.eql(['STORE_FULL', []])
    await tools.send('Storage.overrideQuotaForOrigin', { origin })
    expect(await tab.evaluate(insertLarge)).to.eql([1, 2])
  })

  it('gives way to a newer format, and then refuses it', async () => {
    await one.evaluate(() => notes.insert({}))
    await two.evaluate(
      (name) => new Promise((resolve) => (indexedDB.open(name, 2).onsuccess = () => resolve())),
      nativeName(),
    )
    const codes = [
      await one.evaluate(async () => (await failure(() => notes.insert({}))).code),
      await codeOfOpening(one, `indexeddb:test${made}`),
    ]
    expect(codes).to.eql(['STORE_FORMAT_UNSUPPORTED', 'STORE_FORMAT_UNSUPPORTED'])
  })

  it('says when another tab blocks it, and starts empty once the database is deleted', async () => {
    await one.evaluate(() => notes.insert({}))
    await two.evaluate(async (name) => {
      await new Promise((resolve) => {
        indexedDB.open(name).onsuccess = ({ target }) => resolve(void (window.stubborn = target.result))
      })
      await new Promise((resolve) => (indexedDB.deleteDatabase(name).onblocked = resolve))
    }, nativeName())
    expect(await codeOfOpening(one, `indexeddb:test${made}?timeout=50`)).to.equal('STORE_BLOCKED')
    await two.evaluate(() => window.stubborn.close())
    expect(await allIn(one)).to.eql([])
    expect(await two.evaluate(() => notes.insert({}))).to.eql({ id: 1 })
  })

  it('opens again when the browser has dropped its connection without an event', async () => {
    await one.evaluate(() => notes.insert({}))
    await one.evaluate(() => {
      const { transaction } = IDBDatabase.prototype
      IDBDatabase.prototype.transaction = function (...args) {
        IDBDatabase.prototype.transaction = transaction
        this.close()
        return this.transaction(...args)
      }
    })
    expect(await one.evaluate(() => notes.insert({}))).to.eql({ id: 2 })
  })

  it('reads format 1 as the manual states it', async () => {
    await one.evaluate(async (name) => {
      await new Promise((resolve) => {
        const request = indexedDB.open(name, 1)
        request.onupgradeneeded = () => {
          const add = (store, keyPath, record) =>
            request.result.createObjectStore(store, { keyPath }).add(record)
          const indexes = [{ name: 'unique:at', kind: 'values', fields: [{ path: ['at'] }], unique: true }]
          const json = '{"id":4,"at":{"$date":"1970-01-01T00:00:00.005Z"}}'
          add('collections', 'name', { name: 'notes', primaryKey: 'id', lastId: 7, lastSeq: 7, indexes })
          add('documents', ['collection', 'id'], { collection: 'notes', id: 4, seq: 4, json })
          add('commits', 'revision', { revision: 9, touched: [{ name: 'notes', ids: [4] }] })
        }
        request.onsuccess = () => resolve(request.result.close())
      })
    }, `waypost:test${++made}`)
    await openIn(one)
    await one.evaluate(() => failure(() => notes.insert({ at: new Date(5) }), 'DOCUMENT_CONFLICT'))
    await one.evaluate(() => notes.insert({}))
    expect(await allIn(one)).to.eql([{ id: 4, at: new Date(5) }, { id: 8 }])
  })

  it('names what is wrong with a URL', async () => {
    for (const url of ['indexeddb:', 'indexeddb:a?timout=5', 'indexeddb:a?timeout=soon'])
      expect(await codeOfOpening(one, url)).to.equal('STORE_URL_INVALID')
  })
})
