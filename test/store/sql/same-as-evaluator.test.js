import { expect } from 'chai'
import fc from 'fast-check'
import { openDatabase } from 'waypost/model'
import { describeSqlStores } from '../../support/sql-stores.js'
import { documents, INDEXES, queries } from './random-queries.js'

// For a longer search: SEED=7 RUNS=5000 npx mocha test/store/sql/same-as-evaluator.test.js
const seed = Number(process.env.SEED ?? 20_240_229)

async function answers(collection, { filter, sort, skip, limit }) {
  const all = collection.find(filter).sort(...sort)
  const query = all.skip(skip).limit(limit)
  const streamed = []
  for await (const { id } of query) streamed.push(id)
  const { next } = await all.batch(3)
  const continued = next ? await all.after(next).limit(8) : []
  return {
    found: await query,
    count: await query.count(),
    streamed,
    continued: continued.map(({ id }) => id),
  }
}

async function fill(db, shape, indexes) {
  const things = db.collection('things')
  const docs = fc.sample(documents[shape], { seed, numRuns: 90, unbiased: true })
  // Some indexes are kept up by writes, and some are built from what is there.
  for (const fields of indexes.slice(0, 3)) await things.ensureIndex(fields)
  await things.insertMany(
    docs.slice(0, 60).map((doc, place) => (place % 9 ? doc : { ...doc, id: `s${place}` })),
  )
  for (const fields of indexes.slice(3)) await things.ensureIndex(fields)
  await Promise.all(docs.slice(60).map((doc, place) => things.put({ ...doc, id: 2 * place + 1 })))
  await things.deleteMany({ id: { $mod: [10, 4] } })
  return things
}

describeSqlStores('random queries', (place) => {
  const numRuns = Number(process.env.RUNS ?? (place.store === 'sqlite' ? 120 : 40))
  for (const shape of ['flat', 'nested']) {
    for (const indexes of [[], INDEXES]) {
      it(`answers as the evaluator does on ${shape} documents with ${indexes.length} indexes`, async function () {
        this.timeout(15_000 + numRuns * 100)
        const memory = await openDatabase('memory:')
        const expected = await fill(memory, shape, [])
        const actual = await fill(await place.open(), shape, indexes)
        let matched = 0
        const property = fc.asyncProperty(queries, async (query) => {
          const wanted = await answers(expected, query)
          expect(await answers(actual, query)).to.deep.equal(wanted)
          if (wanted.count > 0) matched++
        })
        await fc.assert(property, { seed: seed + indexes.length + shape.length, numRuns, unbiased: true })
        expect(matched).to.be.above(numRuns / 4)
        await memory.close()
      })
    }
  }
})
