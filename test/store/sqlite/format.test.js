import { copyFileSync, readFileSync } from 'node:fs'
import Sqlite from 'better-sqlite3'
import { expect } from 'chai'
import { failureOf, useDatabase } from '../../support/sql-stores.js'

// format-1.db was written by the first release. It is never made again: a change that fails here needs a new format.
const FIXTURE = new URL('format-1.db', import.meta.url)
const LONG = 'long '.repeat(200)
const PLANETS = [
  {
    id: 1,
    name: 'Mars',
    mass: 0.107,
    tags: ['red', 'rocky'],
    seen: { at: new Date(-1e12) },
    text: 'Rusty déserts',
  },
  { id: 2, name: '木星 🪐', mass: 318, tags: [], seen: null, ringed: true, text: 'Storms and more storms' },
  { id: 'x', name: LONG, mass: -1e-7, tags: [{ b: 1, a: 2 }, [3]], ringed: false },
]

const ids = (docs) => docs.map(({ id }) => id)

describe('the stored format', () => {
  const place = useDatabase('sqlite')
  beforeEach(() => copyFileSync(FIXTURE, place.file))

  it('reads every document of format 1, and finds them through each kind of index', async () => {
    const db = await place.open()
    const planets = db.collection('planets')
    expect(await db.collections()).to.eql(['Notes é', 'planets'])
    expect(await planets.find()).to.eql(PLANETS)
    expect(await db.collection('Notes é', { primaryKey: '_id' }).get('a')).to.eql({ _id: 'a' })

    const cases = [
      [planets.find({ name: { $in: [LONG, '木星 🪐'] } }), 'unique:name', [2, 'x']],
      [planets.find({ mass: { $lt: 1 } }).sort('-mass'), '-mass,ringed', [1, 'x']],
      [planets.find({ mass: 318, ringed: true }), '-mass,ringed', [2]],
      [planets.find({ tags: { $gte: 'r' } }), 'tags', [1]],
      [planets.find({ 'seen.at': new Date(-1e12) }), 'seen.at', [1]],
      [planets.find({ 'seen.at': null }), 'seen.at', [2, 'x']],
      [planets.search('deserts'), 'search:', [1]],
      [planets.lookup('name', 'M'), 'terms:name', [1]],
    ]
    for (const [query, index, expected] of cases) {
      expect([(await query.explain()).index, ids(await query)]).to.eql([index, expected])
    }
  })

  it('goes on writing format 1 with the same counter and the same keys', async () => {
    const planets = (await place.open()).collection('planets')
    expect((await failureOf(planets.insert({ name: LONG }))).fields).to.eql(['name'])
    expect(await planets.deleteMany({})).to.equal(3)

    // An entry is removed by working out its key again, so none is left only if every key came out the same.
    const file = new Sqlite(place.file)
    const tables = file
      .prepare("SELECT name FROM sqlite_schema WHERE sql LIKE 'CREATE TABLE%(k0 %'")
      .pluck()
      .all()
    const left = tables.map((table) => file.prepare(`SELECT count(*) FROM ${table}`).pluck().get())
    file.close()
    expect(left).to.eql([0, 0, 0, 0, 0])
    expect(await planets.insert({})).to.eql({ id: 4 })
  })

  it('refuses a newer format, and changes nothing', async () => {
    new Sqlite(place.file).exec('UPDATE waypost_format SET version = 2; PRAGMA journal_mode = DELETE').close()
    const before = readFileSync(place.file)
    expect(await failureOf(place.open()))
      .to.include({ code: 'STORE_FORMAT_UNSUPPORTED' })
      .and.match(/format 2.*Upgrade/)
    expect(readFileSync(place.file).equals(before)).to.equal(true)
  })
})
