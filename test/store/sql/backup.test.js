import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { describeSqlStores, failureOf } from '../../support/sql-stores.js'

describeSqlStores('backup', (place) => {
  it('copies one moment, with indexes and id counters, while writes go on', async () => {
    const db = await place.open()
    const [notes, debits, credits] = ['notes', 'debits', 'credits'].map((name) => db.collection(name))
    await notes.ensureIndex('n', { unique: true })
    await notes.ensureIndex('text', { search: true })
    await notes.insertMany(
      Array.from({ length: 600 }, (_, n) => ({ n, text: `w${n}`, pad: 'x'.repeat(2000) })),
    )
    await notes.delete(600)

    const file = join(place.folder, 'new folder', 'copy.db')
    const transfer = () => db.transaction(() => Promise.all([debits.insert({}), credits.insert({})]))
    await transfer()
    let finished = false
    const backup = db.backup(file).finally(() => (finished = true))
    while (!finished) await transfer().then(() => new Promise(setImmediate))
    await backup
    expect(readdirSync(join(place.folder, 'new folder'))).to.eql(['copy.db'])

    const copy = await place.open({}, `sqlite:${file}`)
    const copied = copy.collection('notes')
    expect(await copy.collection('debits').find()).to.eql(await copy.collection('credits').find())
    expect(await copied.find()).to.eql(await notes.find())
    expect(await copied.indexes()).to.eql(await notes.indexes())
    expect(await copied.search('w7').first()).to.include({ id: 8 })
    expect(await copied.insert({})).to.eql({ id: 601 })
  })

  it('replaces no database that is in use, and says why a file cannot be written', async () => {
    const db = await place.open()
    await (await place.open({}, `sqlite:${place.file}`)).collection('notes').insert({})
    expect((await failureOf(db.backup(place.file))).code).to.equal('STORE_BACKUP_IN_USE')
    writeFileSync(join(place.folder, 'file'), '')
    expect((await failureOf(db.backup(join(place.folder, 'file', 'copy.db')))).code).to.equal(
      'STORE_BACKUP_FAILED',
    )
  })
})
