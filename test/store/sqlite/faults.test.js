import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { expect } from 'chai'
import { failureOf, useDatabase } from '../../support/sql-stores.js'
import { startProgram } from '../sql/other-process.js'

const LARGE = { text: 'x'.repeat(500_000) }

describe('SQLite faults', () => {
  const place = useDatabase('sqlite')

  async function savedBytes(docs) {
    const db = await place.open()
    await db.collection('notes').insertMany(docs)
    await db.close()
    return readFileSync(place.file)
  }

  it('fails only the write that does not fit, and takes it once there is room', async () => {
    const notes = (await place.open({ maxBytes: 800_000 })).collection('notes')
    await notes.insert(LARGE)
    const [before, large, after] = await Promise.allSettled([{}, LARGE, {}].map((doc) => notes.insert(doc)))
    expect([before.value, large.reason.code, after.value]).to.eql([{ id: 2 }, 'STORE_FULL', { id: 3 }])
    await notes.delete(1)
    expect(await notes.insert(LARGE)).to.include({ id: 4 })
  })

  it('commits no part of a transaction that ran out of space, even if it carries on', async () => {
    const db = await place.open({ maxBytes: 100_000 })
    const notes = db.collection('notes')
    await notes.insert({})
    const transaction = db.transaction(async () => {
      await notes.insert({})
      expect((await failureOf(notes.insert(LARGE))).code).to.equal('STORE_FULL')
      await notes.insert({})
    })
    expect((await failureOf(transaction)).code).to.equal('STORE_TRANSACTION_ABORTED')
    expect(await notes.find()).to.eql([{ id: 1 }])
  })

  it('reads a file that it may not write, and writes once it may', async () => {
    chmodSync(place.folder, 0o777)
    const result = await startProgram('writeReadOnly', place.url, place.file).done()
    expect(result).to.eql({ code: 'STORE_READ_ONLY', before: 1, after: 2 })
  })

  it('writes nothing when opened with readonly=true', async () => {
    expect((await failureOf(place.open({ readonly: true }))).code).to.equal('STORE_UNAVAILABLE')
    await savedBytes([{}])
    const notes = (await place.open({ readonly: true })).collection('notes')
    expect((await failureOf(notes.insert({}))).code).to.equal('STORE_READ_ONLY')
    expect(await notes.find()).to.eql([{ id: 1 }])
  })

  it('refuses a file that is no database, and leaves it alone', async () => {
    const text = 'Not a database. '.repeat(100)
    writeFileSync(place.file, text)
    expect(await failureOf(place.open()))
      .to.include({ code: 'STORE_CORRUPT' })
      .and.match(/app\.db/)
    expect(readFileSync(place.file, 'utf8')).to.equal(text)
    for (const path of [place.folder, join(place.file, 'below.db')]) {
      expect((await failureOf(place.open({}, `sqlite:${path}`))).code).to.equal('STORE_UNAVAILABLE')
    }
  })

  it('reports damaged pages, and reads again once the file is restored', async () => {
    const whole = await savedBytes(Array.from({ length: 100 }, () => ({ text: 'x'.repeat(1000) })))
    writeFileSync(place.file, Buffer.from(whole).fill(0xff, whole.length - 20_000))
    const notes = (await place.open()).collection('notes')
    expect((await failureOf(notes.find())).code).to.equal('STORE_CORRUPT')
    writeFileSync(place.file, whole)
    expect(await notes.find()).to.have.length(100)
  })

  it('reports damage inside a document, without quoting it', async () => {
    const bytes = await savedBytes([{ secret: 'hunter2' }])
    bytes.write('?', bytes.indexOf('"hunter2'))
    writeFileSync(place.file, bytes)
    const error = await failureOf((await place.open()).collection('notes').get(1))
    expect(error)
      .to.include({ code: 'STORE_CORRUPT' })
      .and.not.match(/hunter2/)
  })

  it('waits for a program that has the whole file locked, without blocking', async () => {
    await savedBytes([{}])
    const other = new Sqlite(place.file)
    other.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE')
    expect((await failureOf(place.open({ timeout: 30 }))).code).to.equal('STORE_LOCKED')
    const opening = place.open()
    setTimeout(() => other.close(), 30)
    expect(await (await opening).collection('notes').count()).to.equal(1)
  })
})
