import { expect } from 'chai'
import { describeSqlStores } from '../../support/sql-stores.js'

describeSqlStores('a page that holds a very large document', (place) => {
  for (const indexed of [false, true]) {
    it(`comes whole and in order, ${indexed ? 'with' : 'without'} an index`, async () => {
      const notes = (await place.open()).collection('notes')
      if (indexed) await notes.ensureIndex(['owner', '-rank'])
      const lengths = [5, 2_000_000, 7]
      await notes.insertMany(lengths.map((length, rank) => ({ owner: 'a', rank, text: 'x'.repeat(length) })))
      await notes.insert({ owner: 'b', rank: 1, text: '' })

      const page = async (owner) =>
        (await notes.find({ owner }).sort('-rank').limit(50)).map(({ text }) => text.length)
      expect(await page('b')).to.eql([0])
      expect(await page('a')).to.eql([7, 2_000_000, 5])
    })
  }
})
