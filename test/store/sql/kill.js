import { expect } from 'chai'
import { until } from '../../support/sql-stores.js'
import { startProgram } from './other-process.js'

/** Kills a writing process again and again, each time at another moment, and checks what it left. */
export async function survivesKills(place, rounds) {
  const acknowledged = []
  for (let round = 0; round < rounds; round++) {
    const writer = startProgram('write', place.url, round)
    try {
      await until(
        () => writer.reports.length > 20 + 13 * round && writer.reports.includes(`${round}-transfer-1`),
      )
    } finally {
      await writer.kill()
    }
    acknowledged.push(...writer.reports)

    const db = await place.open()
    const keysOf = async (name) => (await db.collection(name).find()).map(({ key }) => key)
    // In a transaction, which waits for a commit that the server may still be finishing.
    await db.transaction(async () => {
      const [notes, debits, credits] = [
        await keysOf('notes'),
        await keysOf('debits'),
        await keysOf('credits'),
      ]
      const stored = new Set([...notes, ...debits])
      expect(acknowledged.filter((key) => !stored.has(key))).to.eql([])
      expect(credits).to.eql(debits)
      const throughIndex = await db.collection('notes').count({ key: { $gte: '' } })
      expect([throughIndex, await db.collection('notes').count()]).to.eql([notes.length, notes.length])
    })
    await db.close()
  }
}
