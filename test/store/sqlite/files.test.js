import { existsSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect } from 'chai'
import { openDatabase } from 'waypost/model'
import { failureOf, holdTransaction, useDatabase } from '../../support/sql-stores.js'

describe('SQLite files', () => {
  const place = useDatabase('sqlite')

  it('makes its folder under the root, and keeps Dates apart from strings after reopening', async () => {
    const open = () => openDatabase('sqlite:a b/100%/app.db', { root: place.folder })
    const at = new Date('2020-01-02T00:00:00Z')
    const doc = { id: 1, at, inner: { at }, text: at.toISOString() }
    const first = await open()
    await first.collection('things').insert(doc)
    await first.close()

    const db = await open()
    expect(await db.collection('things').find({ 'inner.at': at })).to.eql([doc])
    expect(await db.status()).to.include({
      store: 'sqlite',
      format: 1,
      location: join(place.folder, 'a b/100%/app.db'),
    })
    await db.close()
  })

  it('keeps sqlite::memory: to itself, isolates its transactions, and leaves nothing behind', async () => {
    const [db, other] = [await place.open({}, 'sqlite::memory:'), await place.open({}, 'sqlite::memory:')]
    const commit = await holdTransaction(db, () => db.collection('things').insert({}))
    expect(await db.collections()).to.eql([])
    await commit()
    expect([await db.collections(), await other.collections()]).to.eql([['things'], []])
    const { location } = await db.status()
    await db.close()
    expect(existsSync(dirname(location))).to.equal(false)
  })

  it('shares one commit among concurrent writes', async () => {
    const things = (await place.open()).collection('things')
    await things.insert({})
    const log = () => statSync(`${place.file}-wal`).size
    const start = log()
    await things.insert({})
    const oneCommit = log() - start
    await Promise.all(Array.from({ length: 64 }, () => things.insert({})))
    expect(log() - start).to.be.below(4 * oneCommit)
  })

  it('names what is wrong with a URL', async () => {
    const problems = {
      'sqlite:': /names no file/,
      [`${place.url}?sync=off`]: /no option 'sync'/,
      [`${place.url}?synchronous=fast`]: /one of full, normal, off/,
      [`${place.url}?timeout=-1`]: /whole number/,
    }
    for (const [url, message] of Object.entries(problems)) {
      expect(await failureOf(openDatabase(url)))
        .to.include({ code: 'STORE_URL_INVALID' })
        .and.match(message)
    }
    expect(existsSync(place.file)).to.equal(false)
  })
})
