import { expect } from 'chai'
import { copyDatabase, openDatabase } from 'waypost/model'
import { createPostgresDatabase, requirePostgres } from '../../support/postgres.js'
import { failureOf, useFolder } from './transfers.js'

describe('copyDatabase', () => {
  const path = useFolder()
  const initials = { terms: (title) => [title[0]] }
  let from

  beforeEach(async () => {
    from = await openDatabase(`sqlite:${path('from.db')}`)
    await from.transaction(async () => {
      const posts = from.collection('posts')
      await posts.insertMany([
        { id: 9, title: 'Red dust', at: new Date(5) },
        { id: 'a', title: 'Blue ice' },
        { id: 2, title: 'Red rock' },
        { id: 50, title: 'Gone' },
      ])
      await posts.delete(50)
      await posts.ensureIndex('title', { unique: true })
      await posts.ensureIndex('title', { search: true })
      await posts.ensureIndex('title', initials)
      await from.collection('codes', { primaryKey: 'code' }).insert({ code: 'no' })
      await from.collection('empty').ensureIndex('-a')
      await from.collection('waypost_migrations').insert({ id: '001-start', appliedAt: new Date(1) })
    })
  })
  afterEach(() => from.close())

  async function expectFullCopy(url) {
    const to = await openDatabase(url)
    try {
      const progress = []
      const { collections } = await copyDatabase(from, to, { onProgress: (step) => progress.push(step) })
      expect(collections.map(({ name, count }) => `${name} ${count}`)).to.eql([
        'codes 1',
        'empty 0',
        'posts 3',
        'waypost_migrations 1',
      ])
      expect(progress).to.deep.include({ collection: 'posts', count: 3, total: 3 })
      to.collection('codes', { primaryKey: 'code' })
      for (const { name } of collections) {
        expect(await to.collection(name).find()).to.eql(await from.collection(name).find())
        expect(await to.collection(name).indexes()).to.eql(await from.collection(name).indexes())
      }
      const posts = to.collection('posts')
      expect((await posts.insert({ title: 'New' })).id).to.equal(51)
      expect((await failureOf(posts.insert({ title: 'Blue ice' }))).code).to.equal('DOCUMENT_CONFLICT')
      expect(await posts.search('red').count()).to.equal(2)
      await posts.ensureIndex('title', initials)
      expect(await posts.lookup('title', 'R').count()).to.equal(2)
    } finally {
      await to.close()
    }
  }

  for (const url of ['memory:', 'sqlite::memory:']) {
    it(`copies ids, counters, order and indexes to ${url}`, () => expectFullCopy(url))
  }

  describe('to PostgreSQL', () => {
    let server
    before(async function () {
      requirePostgres(this)
      server = await createPostgresDatabase()
    })
    after(() => server?.drop())

    it('copies ids, counters, order and indexes', () => expectFullCopy(server.url))
  })

  it('leaves the target empty when it is stopped, and refuses one that has documents', async () => {
    const to = await openDatabase('sqlite::memory:')
    try {
      const controller = new AbortController()
      const onProgress = ({ collection, count }) => collection === 'posts' && count > 0 && controller.abort()
      expect(
        (await failureOf(copyDatabase(from, to, { onProgress, signal: controller.signal }))).name,
      ).to.equal('AbortError')
      expect(await to.collections()).to.eql([])
      await to.collection('other').insert({})
      expect((await failureOf(copyDatabase(from, to))).message).to.match(/^COPY_TARGET_NOT_EMPTY.*'other'/)
      expect(await to.collections()).to.eql(['other'])
    } finally {
      await to.close()
    }
  })

  it('refuses to copy a database into itself', async () => {
    const again = await openDatabase(`sqlite:${path('from.db')}`)
    const error = await failureOf(copyDatabase(from, again)).finally(() => again.close())
    expect(error.message).to.include('into itself')
  })
})
