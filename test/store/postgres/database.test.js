import { expect } from 'chai'
import pg from 'pg'
import { openDatabase } from 'waypost/model'
import { lockKey } from '../../../dist/store/postgres/lock-keys.js'
import { tableOf } from '../../../dist/store/sql/layout.js'
import { sql } from '../../support/postgres.js'
import { failureOf, holdTransaction, until, useDatabase } from '../../support/sql-stores.js'

describe('a PostgreSQL database', () => {
  const place = useDatabase('postgres')

  it('makes the schema that the URL names, once, and keeps the order of fields', async () => {
    await place.drop()
    const [db] = await Promise.all([place.open(), place.open(), place.open()])
    await db.collection('things').insert({ zebra: 1, a: 2 })
    expect(Object.keys(await db.collection('things').get(1))).to.eql(['id', 'zebra', 'a'])
    const status = await db.status()
    expect(status).to.include({ store: 'postgres', format: 1 })
    expect(status.bytes).to.be.above(0)
  })

  it('refuses a newer format', async () => {
    await place.open()
    await sql(place.url, `UPDATE ${place.schema}.waypost_format SET version = 2`)
    expect((await failureOf(place.open())).code).to.equal('STORE_FORMAT_UNSUPPORTED')
  })

  it('writes other collections while a transaction is open', async () => {
    const db = await place.open()
    const commit = await holdTransaction(db, () => db.collection('posts').insert({}))
    expect(await db.collection('visits').insert({})).to.eql({ id: 1 })
    await commit()
  })

  it('works with a pool of one, under many locks and writes at once', async () => {
    const db = await place.open({ pool: 1 })
    await Promise.all(
      Array.from({ length: 6 }, (_, n) => db.lock('job', () => db.collection(`c${n % 2}`).insert({}))),
    )
    expect(await db.collection('c0').count()).to.equal(3)
  })

  it('sends no NOTIFY until a live query listens, and catches up when that connection is cut', async () => {
    const things = (await place.open()).collection('things')
    const notices = []
    const eavesdropper = new pg.Client(place.url).on('notification', ({ payload }) =>
      notices.push(JSON.parse(payload).ids),
    )
    await eavesdropper.connect()
    try {
      await eavesdropper.query(`LISTEN waypost_${lockKey(place.schema, 'listeners', tableOf('things'))}`)
      await things.insert({ id: 'unheard' })

      const seen = []
      const watcher = await place.open({ application_name: place.schema })
      watcher
        .collection('things')
        .find()
        .observe({ initial: () => seen.push('initial'), added: ({ id }) => seen.push(id) })
      await until(() => seen.length > 0)
      await things.insert({ id: 'heard' })
      await until(() => notices.length > 0 && seen.length > 1)
      expect(notices).to.eql([['heard']])

      const cut = 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1'
      await eavesdropper.query(cut, [place.schema])
      await things.insert({ id: 'in the gap' })
      await until(() => seen.length > 2)
      expect(seen).to.eql(['initial', 'heard', 'in the gap'])
    } finally {
      await eavesdropper.end()
    }
  })

  it('names what is wrong with a URL, without quoting it', async () => {
    const urls = [
      'postgres://ann:hunter2/x@127.0.0.1/app',
      'postgres:app',
      `${place.url}&pool=0`,
      `${place.url}"`,
    ]
    for (const url of urls) {
      expect(await failureOf(openDatabase(url)))
        .to.include({ code: 'STORE_URL_INVALID' })
        .and.not.match(/hunter2/)
    }
  })
})
