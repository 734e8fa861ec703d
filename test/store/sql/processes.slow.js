import { expect } from 'chai'
import { describeSqlStores, until } from '../../support/sql-stores.js'
import { survivesKills } from './kill.js'
import { startProgram } from './other-process.js'

describeSqlStores('several processes', (place) => {
  it('start at once on an empty database, and count to 400 in 200 transactions each', async function () {
    this.timeout(60_000)
    const counters = [0, 1].map(() => startProgram('count', place.url, 200))
    await until(() => counters.every(({ reports }) => reports.length > 0))
    for (const counter of counters) counter.send('go')
    await Promise.all(counters.map((counter) => counter.done()))
    const db = await place.open()
    expect(await db.collection('counters').find()).to.eql([{ id: 1, name: 'total', n: 400 + 100 * 1000 }])
  })

  it('lose no resolved write to SIGKILL, and leave no half transaction', () => survivesKills(place, 1))

  it('hold a named lock until they die, without holding up writes or other locks', async () => {
    const holder = startProgram('holdLock', place.url, 'migrations')
    const steps = []
    let waiting
    try {
      const db = await place.open()
      await until(() => holder.reports.length > 0)
      waiting = db.lock('migrations', () => steps.push('entered'))
      await db.lock('other', () => db.collection('notes').insert({}))
      steps.push('killed')
    } finally {
      await holder.kill()
    }
    await waiting
    expect(steps).to.eql(['killed', 'entered'])
  })
})
