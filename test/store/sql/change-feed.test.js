import { expect } from 'chai'
import { openPostgres } from '../../../dist/store/postgres/postgres-store.js'
import { openSqlite } from '../../../dist/store/sqlite/sqlite-store.js'
import { describeSqlStores, until } from '../../support/sql-stores.js'

describeSqlStores('the change feed', (place) => {
  let store, things, heard, stop
  const next = async () => {
    await until(() => heard.length > 0)
    return heard.splice(0)
  }
  beforeEach(async () => {
    store = await (place.store === 'sqlite' ? openSqlite : openPostgres)(place.url)
    things = (await place.open()).collection('things')
    heard = []
    stop = await store.listen('things', (ids) => heard.push(ids))
  })
  afterEach(() => store.close())

  it('gives the ids that another store wrote, however large the documents', async () => {
    await things.insert({})
    await next()
    await things.insertMany([{ id: 'é' }, { text: 'x'.repeat(20_000) }])
    expect(await next()).to.eql([['é', 2]])
    await things.delete(1)
    expect(await next()).to.eql([[1]])
  })

  it('says that anything may have changed after many or long ids, and after a drop', async () => {
    await things.insertMany(Array.from({ length: 1000 }, () => ({})))
    expect(await next()).to.eql([undefined])
    await things.insertMany([...'abcdefghij'].map((letter) => ({ id: letter + '語'.repeat(300) })))
    expect(await next()).to.eql([undefined])
    await things.drop()
    expect(await next()).to.eql([undefined])
  })

  it('says nothing of rollbacks, other collections or its own writes, nor once it is stopped', async () => {
    const db = things.database
    await store.collection({ name: 'things', primaryKey: 'id' }).insert([{}])
    await db.collection('others').insert({})
    await db.transaction(() => things.insert({}).then(() => Promise.reject(new Error()))).catch(() => {})
    await things.insert({ id: 'last' })
    expect(await next()).to.eql([['last']])

    const later = []
    await store.listen('things', (ids) => later.push(ids))
    stop()
    await things.insert({ id: 'after' })
    await until(() => later.length > 0)
    expect(heard).to.eql([])
  })

  it('keeps a live query current', async () => {
    const titles = []
    const observer = {
      initial: () => titles.push('initial'),
      added: ({ title }) => titles.push(title),
    }
    ;(await place.open()).collection('things').find().observe(observer)
    await until(() => titles.length === 1)
    await things.insert({ title: 'From elsewhere' })
    await until(() => titles.length === 2)
    expect(titles).to.eql(['initial', 'From elsewhere'])
  })
})
