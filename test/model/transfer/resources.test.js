import { expect } from 'chai'
import { importDocuments, openDatabase, Resource, z } from 'waypost/model'
import { exported, failureOf, streamOf } from './transfers.js'

describe('import and export of a Resource', () => {
  class User extends Resource.define('users', {
    attributes: {
      fullName: z.string().min(1),
      zip: z.string().optional(),
      motto: z.string().default('Onward'),
      visits: z.int().default(0),
      left: z.date().nullable().default(new Date(0)),
      log: z.array(z.object({ at: z.date() })).default([]),
      home: z.object({ city: z.string(), floor: z.int() }).optional(),
      password: z.string().optional(),
    },
    hidden: ['password'],
    readonly: ['visits'],
    timestamps: true,
    versioned: true,
  }) {
    static {
      this.hook('beforeCreate', (user) => void (user.password = `hashed ${user.password}`))
    }
  }
  let db

  beforeEach(async () => {
    db = await openDatabase('memory:')
    await db.register(User)
    const log = [{ at: new Date(5) }]
    const ann = await User.insert({
      fullName: 'Ann',
      zip: '007',
      motto: '',
      left: null,
      log,
      password: 'secret',
    })
    await ann.update({ visits: 3 })
    await User.insert({ fullName: '=Bo', password: 'other' })
  })
  afterEach(() => db.close())

  for (const format of ['json', 'jsonl', 'keyed', 'csv']) {
    it(`restores from ${format} with hidden attributes, timestamps and versions, and no hooks`, async () => {
      const users = db.collection('users')
      const before = await users.find()
      const backup = await exported(User, { format })
      await users.deleteMany({})
      await importDocuments(User, streamOf(backup))
      expect(await users.find()).to.eql(before)
      expect(before[0]).to.include({ password: 'hashed secret', version: 2 })
    })
  }

  it('leaves out hidden attributes, and those not selected, when asked', async () => {
    for (const format of ['jsonl', 'csv']) {
      expect(await exported(User, { format, hidden: false }))
        .to.include('Ann')
        .and.not.match(/password|secret/)
      expect(await exported(User.find({ visits: 3 }).select('zip'), { format }))
        .to.include('007')
        .and.not.match(/Ann|Bo|secret/)
    }
    expect(await exported(User.find({ visits: 9 }), { format: 'csv', hidden: false }))
      .to.include('zip')
      .and.not.include('password')
    expect((await failureOf(exported(User, { fields: ['fulName'] }))).message).to.include("'fullName'")
  })

  it('casts by the attributes, and fills defaults', async () => {
    await importDocuments(User, streamOf('Full Name;ZIP;Visits\nCy;0150;12\nDi;;'))
    await importDocuments(User, streamOf('[{"fullName":"Ed","log":[{"at":"2024-01-31T00:00:00Z"}]}]'))
    const [cy, di, ed] = await db.collection('users').find().skip(2)
    expect(cy).to.include({ id: 3, fullName: 'Cy', zip: '0150', visits: 12, version: 1 })
    expect(di).to.include({ visits: 0 }).and.not.have.property('zip')
    expect(ed.log).to.eql([{ at: new Date('2024-01-31') }])
  })

  it('names the line of an invalid record, and imports nothing', async () => {
    const error = await failureOf(importDocuments(User, streamOf('fullName,zip\nCy,1\n,2')))
    expect([error.code, error.place.line]).to.eql(['IMPORT_RECORD_REFUSED', 3])
    expect(error.cause.errors).to.have.keys('fullName')
    expect(await User.count()).to.equal(2)
  })

  it('casts dotted columns by the fields of an object, and refuses one that is not declared', async () => {
    await importDocuments(User, streamOf('fullName,home.city,home.floor\nCy,Oslo,2'))
    expect((await User.get(3)).home).to.eql({ city: 'Oslo', floor: 2 })
    const error = await failureOf(importDocuments(User, streamOf('fullName,home.cty\nCy,Oslo')))
    expect(error.message).to.match(/^IMPORT_UNKNOWN_FIELD.*'home.city'/)
  })

  it('drops no column or key without being told to', async () => {
    for (const text of ['fullName,zap\nCy,1', '[{"fullName":"Cy","zap":1}]']) {
      expect((await failureOf(importDocuments(User, streamOf(text)))).message).to.match(
        /^IMPORT_UNKNOWN_FIELD.*'zip'/,
      )
      expect(await importDocuments(User, streamOf(text), { rename: { zap: false } })).to.include({ count: 1 })
    }
  })
})
