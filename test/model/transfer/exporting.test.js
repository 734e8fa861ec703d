import { chmod, lstat, readdir, readFile, stat, symlink, writeFile } from 'node:fs/promises'
import { Writable } from 'node:stream'
import { expect } from 'chai'
import { exportDocuments, openDatabase } from 'waypost/model'
import { docsOf, exported, failureOf, textOf, useFolder } from './transfers.js'

describe('exportDocuments', () => {
  const path = useFolder()
  const mars = { id: 1, name: 'Mars', seen: new Date(0), at: { au: 1.524 } }
  let db, things

  beforeEach(async () => {
    db = await openDatabase('memory:')
    things = db.collection('things', { factory: ({ name }) => ({ label: name }) })
    await things.insertMany([mars, { name: 'Earth', moons: ['Moon'] }])
  })
  afterEach(() => db.close())

  it('writes stored documents in the format that the name of the file gives', async () => {
    const first = '"name":"Mars","seen":{"$date":"1970-01-01T00:00:00.000Z"},"at":{"au":1.524}}'
    const second = '"name":"Earth","moons":["Moon"]}'
    for (const [name, text] of Object.entries({
      'a.json': `[\n{"id":1,${first},\n{"id":2,${second}\n]\n`,
      'a.ndjson': `{"id":1,${first}\n{"id":2,${second}\n`,
      'a.csv':
        '\ufeffid,name,seen,at,moons\r\n1,Mars,1970-01-01T00:00:00.000Z,"{""au"":1.524}",\r\n2,Earth,,,"[""Moon""]"\r\n',
    })) {
      expect(await exportDocuments(things, path('new', name))).to.eql({ count: 2 })
      expect(await readFile(path('new', name), 'utf8')).to.equal(text)
    }
    expect((await failureOf(exportDocuments(things, path('a.xlsx')))).message).to.include("pass 'format'")
  })

  it('follows the filter, order and fields of a query', async () => {
    const query = things
      .find({ id: { $gt: 0 } })
      .sort('name')
      .select('name')
    expect(await exported(query, { format: 'keyed' })).to.equal(
      '{\n"2":{"_id":2,"name":"Earth"},\n"1":{"_id":1,"name":"Mars"}\n}\n',
    )
    expect(await exported(things.find().limit(1), { fields: ['at.au'] })).to.equal('{"at":{"au":1.524}}\n')
    const options = { format: 'csv', fields: ['at.au', 'name'], delimiter: ';', decimal: ',' }
    expect(await exported(things, options)).to.equal('at.au;name\r\n"1,5240";Mars\r\n;Earth\r\n')
  })

  it('writes no cell or heading that would run as a formula, and reads each back as it was', async () => {
    const docs = ['=1+1', '+1', '-1', '@SUM(A1)', "'=1", ' =1', 'a;=1', "'tis"].map((v, at) => ({
      id: at + 1,
      '=v': v,
    }))
    const csv = await textOf(docs, { format: 'csv' })
    expect(csv.split('\r\n').map((line) => line.slice(line.indexOf(',') + 1))).to.eql([
      "'=v",
      "'=1+1",
      "'+1",
      "'-1",
      "'@SUM(A1)",
      "''=1",
      "' =1",
      '"a;\'=1"',
      "'tis",
      '',
    ])
    expect(await docsOf(csv)).to.eql(docs)
    expect(await textOf([{ n: -5 }], { format: 'csv' })).to.equal('id,n\r\n1,-5\r\n')
  })

  it('leaves the old file, and nothing else, when it fails half way', async () => {
    await things.insertMany(Array.from({ length: 1500 }, () => ({ name: 'x'.repeat(100) })))
    for (const name of ['a.json', 'b.csv']) {
      await writeFile(path(name), 'good')
      const controller = new AbortController()
      const options = { signal: controller.signal, onProgress: () => controller.abort() }
      expect((await failureOf(exportDocuments(things, path(name), options))).name).to.equal('AbortError')
      expect(await readFile(path(name), 'utf8')).to.equal('good')
    }
    expect(await readdir(path())).to.have.members(['a.json', 'b.csv'])
  })

  it('keeps the permissions of the file that it replaces, and a link to it', async function () {
    if (process.platform === 'win32') this.skip()
    await writeFile(path('a.json'), 'old')
    await chmod(path('a.json'), 0o640)
    await symlink(path('a.json'), path('link.json'))
    await exportDocuments(things, path('link.json'))
    expect((await lstat(path('link.json'))).isSymbolicLink()).to.equal(true)
    expect((await stat(path('a.json'))).mode & 0o777).to.equal(0o640)
    expect(await readFile(path('a.json'), 'utf8')).to.include('Mars')
  })

  it('reports a destination that cannot be written', async () => {
    const full = new Writable({ write: (_chunk, _encoding, done) => done(new Error('disk full')) })
    expect((await failureOf(exportDocuments(things, full))).message).to.match(/^EXPORT_UNWRITABLE.*disk full/)
    expect((await failureOf(exportDocuments(things, path(), { format: 'csv' }))).code).to.equal(
      'EXPORT_UNWRITABLE',
    )
  })
})
