import { expect } from 'chai'
import fc from 'fast-check'
import { openDatabase } from 'waypost/model'
import { afterTest } from '../support/app.js'

const SEED = 8
const scalar = fc.oneof(
  fc.constantFrom(null, true, false, '', '$date', '1970-01-01T00:00:00.000Z'),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.string({ unit: 'binary', maxLength: 4 }).filter((text) => !text.includes('\0')),
  fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
)
const value = fc.oneof(
  { arbitrary: scalar, weight: 4 },
  fc.array(scalar, { maxLength: 2 }),
  fc.record({ é: scalar }, { noNullPrototype: true }),
)

describe('cursors', () => {
  for (const url of ['memory:', 'sqlite::memory:?synchronous=off']) {
    let things
    async function open() {
      const db = await openDatabase(url)
      afterTest(() => db.close())
      things = db.collection('things')
    }

    it(`are safe in a URL, and lead through any documents once, on ${url}`, async () => {
      await open()
      const docs = fc.array(fc.record({ a: value, b: value }, { requiredKeys: [] }), { maxLength: 8 })
      const sorts = fc.constantFrom([], ['a'], ['-a'], ['a', '-b'], ['-a.é', 'b'])
      async function walks(docs, sort, size) {
        await things.deleteMany({})
        await things.insertMany(docs)
        const query = things.find().sort(...sort)
        let batch = await query.batch(size)
        const seen = [...batch.items]
        while (batch.next && seen.length <= docs.length) {
          expect(batch.next).to.match(/^[\w-]+$/)
          batch = await query.after(batch.next).batch(size)
          seen.push(...batch.items)
        }
        expect(seen).to.eql(await query)
      }
      await fc.assert(fc.asyncProperty(docs, sorts, fc.integer({ min: 1, max: 3 }), walks), {
        seed: SEED,
        numRuns: 60,
      })
    })

    it(`give the end of the list or a 400 when damaged or forged, on ${url}`, async () => {
      await open()
      await things.insertMany([null, 1, 'a', 'b', { x: 1 }, true, new Date(0)].map((a) => ({ a })))
      await things.ensureIndex('a')
      const query = things.find().sort('a')
      const [all, { next }] = [await query, await query.batch(3)]
      const awkward = fc.constantFrom(
        '\0',
        '\ud800',
        { $date: 'never' },
        { $date: '+100000-01-01' },
        { $gt: 1 },
      )
      const forged = fc
        .tuple(fc.oneof(fc.maxSafeInteger(), fc.jsonValue()), fc.oneof(awkward, fc.jsonValue()))
        .map(([seq, key]) => Buffer.from(JSON.stringify(['a', seq, [key]])).toString('base64url'))
      const damaged = fc
        .tuple(fc.nat(next.length), fc.string({ maxLength: 2 }))
        .map(([at, text]) => next.slice(0, at) + text + next.slice(at + 1))
      async function isHarmless(cursor) {
        let rest
        try {
          rest = await query.after(cursor)
        } catch (error) {
          return void expect(error, error.stack).to.include({ code: 'QUERY_INVALID', status: 400 })
        }
        expect(rest).to.eql(all.slice(all.length - rest.length))
      }
      await fc.assert(fc.asyncProperty(fc.oneof(forged, damaged), isHarmless), { seed: SEED, numRuns: 300 })
    })
  }
})
