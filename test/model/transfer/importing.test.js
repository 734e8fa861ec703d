import { createReadStream } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { PassThrough, Readable } from 'node:stream'
import { pathToFileURL } from 'node:url'
import { expect } from 'chai'
import { importDocuments, openDatabase } from 'waypost/model'
import { expectRefusal, failureOf, streamOf, useFolder } from './transfers.js'

describe('importDocuments', () => {
  const path = useFolder()
  const lines = (count) => Array.from({ length: count }, (_, n) => `{"n":${n}}\n`).join('')
  let db, things

  beforeEach(async () => {
    db = await openDatabase('sqlite::memory:')
    things = db.collection('things')
  })
  afterEach(() => db.close())

  it('reads a path, a URL or a web stream, and reports progress', async () => {
    const text = lines(1200)
    await writeFile(path('a.JSONL'), text)
    const progress = []
    const result = await importDocuments(things, path('a.JSONL'), {
      onProgress: (step) => progress.push(step),
    })
    expect(result).to.eql({ count: 1200, warnings: [] })
    expect(progress.map(({ count }) => count)).to.eql([500, 1000, 1200])
    expect(progress.at(-1)).to.include({ bytes: text.length, totalBytes: text.length })
    await importDocuments(things, pathToFileURL(path('a.JSONL')))
    await importDocuments(things, new Blob(['n\nx']).stream())
    expect(await things.count()).to.equal(2401)
  })

  it('moves the id counter past the ids that it brings', async () => {
    await importDocuments(things, streamOf('id,a\n40,x\n7,y'))
    expect((await things.insert({})).id).to.equal(41)
  })

  it('imports nothing when a late record is refused, and names its file and line', async () => {
    await things.ensureIndex('n', { unique: true })
    await things.insert({ n: -1 })
    const heard = []
    things.on('insert', (doc) => heard.push(doc))
    await writeFile(path('a.jsonl'), `${lines(1100)}{"n":1050}\n{"n":5000}`)
    const error = await failureOf(importDocuments(things, path('a.jsonl')))
    expect(error.code).to.equal('IMPORT_RECORD_REFUSED')
    expect(error.message).to.include('a.jsonl:1101')
    expect(error.cause.code).to.equal('DOCUMENT_CONFLICT')
    expect(await things.find()).to.eql([{ id: 1, n: -1 }])
    expect(heard).to.eql([])
  })

  it('runs each hook once, and names the line at which one throws', async () => {
    const seen = []
    things.use({ beforeInsert: ({ n }) => seen.push(n) === 3 && Promise.reject(new Error('No twos')) })
    const error = await failureOf(importDocuments(things, streamOf(lines(5))))
    expect(error.message).to.match(/input:3 +No twos/)
    expect(seen).to.eql([0, 1, 2])
    expect(await things.count()).to.equal(0)
  })

  it("takes types from the collection's options", async () => {
    const notes = db.collection('notes', {
      primaryKey: 'key',
      ids: 'uuid',
      timestamps: true,
      types: { n: 'number' },
    })
    await importDocuments(notes, streamOf('key,n,createdAt\n007,5,2020-01-01'))
    expect(await notes.get('007')).to.deep.include({ n: 5, createdAt: new Date('2020-01-01') })
  })

  it('undoes itself when it is aborted, even while its stream is stalled', async () => {
    const controller = new AbortController()
    const stream = new PassThrough()
    stream.write(lines(20_000))
    const stop = () => setImmediate(() => controller.abort())
    const error = await failureOf(
      importDocuments(things, stream, { signal: controller.signal, onProgress: stop }),
    )
    expect(error.name).to.equal('AbortError')
    expect(await things.count()).to.equal(0)
  })

  it('reports a source that cannot be read', async () => {
    for (const source of [
      () => path('no.csv'),
      () => path(),
      () => createReadStream(path('no.csv')),
      () => streamOf([{}]),
    ]) {
      expect((await failureOf(importDocuments(things, source()))).code).to.equal('IMPORT_UNREADABLE')
    }
  })

  for (const [start, filler] of [
    ['[\n{"a":"', 'x'],
    ['a,b\nx,', ','],
  ]) {
    it(`stops reading an endless record that starts ${JSON.stringify(start)}`, async () => {
      const stream = Readable.from(
        (function* () {
          yield start
          for (const chunk = Buffer.alloc(65_536, filler); ;) yield chunk
        })(),
      )
      const error = await failureOf(importDocuments(things, stream))
      expect([error.code, error.place.line]).to.eql(['IMPORT_RECORD_TOO_LARGE', 2])
      expect(stream.destroyed).to.equal(true)
    })
  }

  it('refuses deep nesting', () =>
    expectRefusal(`{"a":${'['.repeat(100_000)}`, {}, 'IMPORT_RECORD_TOO_LARGE', 1))

  it('refuses a wrong option or argument', async () => {
    await expectRefusal('a', { delimeter: ';' }, 'DATABASE_INVALID_ARGUMENT', undefined, "'delimiter'")
    await expectRefusal('a', { timeZone: 'Mars' }, 'DATABASE_INVALID_ARGUMENT', undefined, 'Mars')
    await expectRefusal('a', { types: { a: 'int' } }, 'DATABASE_INVALID_ARGUMENT', undefined, "'integer'")
    expect((await failureOf(importDocuments(db, 'a.csv'))).message).to.include('a collection or a Resource')
    expect((await failureOf(importDocuments(things, Buffer.from('a')))).message).to.include('a path or')
  })
})
