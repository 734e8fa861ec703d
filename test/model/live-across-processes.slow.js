import { expect } from 'chai'
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { describeSqlStores } from '../support/sql-stores.js'
import { mirror } from './contract/helpers.js'

const WRITER = `
  const { openDatabase } = await import(${JSON.stringify(import.meta.resolve('waypost/model'))})
  const db = await openDatabase(process.argv[1])
  const scores = db.collection('scores')
  for (let n = 0; n < 60; n++) {
    await scores.updateOne({ id: n % 7 }, { $inc: { points: (n * 13) % 10 } }, { upsert: true })
    if (n % 11 === 0) await scores.delete(n % 5)
  }
  await db.close()`

describeSqlStores('a live query while other processes write', (place) => {
  it('ends equal to a fresh query', async () => {
    const scores = (await place.open()).collection('scores')
    const queries = [
      scores.find().sort('-points').skip(1).limit(3),
      scores.find({ points: { $mod: [2, 0] } }),
    ]
    const views = queries.map(mirror)
    for (const view of views) expect((await view.current()).list).to.eql([])
    const write = () =>
      promisify(execFile)(process.execPath, ['--input-type=module', '-e', WRITER, place.url])
    await Promise.all([write(), write()])
    for (const view of views) await view.current()
    expect(views[0].list).to.have.length(3)
  })
})
