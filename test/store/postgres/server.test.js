import { expect } from 'chai'
import { openDatabase } from 'waypost/model'
import { sql, startPostgresCluster } from '../../support/postgres.js'
import { failureOf, holdTransaction, until } from '../../support/sql-stores.js'

describe('a PostgreSQL server in trouble', function () {
  this.timeout(60_000)
  let cluster, db, things
  before(async function () {
    cluster = await startPostgresCluster(this)
  })
  after(() => cluster?.destroy())
  beforeEach(async () => {
    db = await openDatabase(cluster.url)
    things = db.collection('things')
    await things.drop()
    await things.insert({})
  })
  afterEach(() => db.close())

  it('fails only the calls that a restart touches, and catches live queries up', async () => {
    const seen = []
    const watcher = await openDatabase(cluster.url)
    try {
      const observer = { initial: () => seen.push('initial'), added: ({ id }) => seen.push(id) }
      watcher.collection('things').find().observe(observer)
      await until(() => seen.length > 0)
      await Promise.all([things.get(1), things.get(1), things.get(1)])
      const commit = await holdTransaction(db, () => things.insert({ id: 'lost' }))

      await cluster.stop('immediate')
      expect(await failureOf(things.get(1))).to.include({ code: 'STORE_UNAVAILABLE', status: 503 })
      expect((await failureOf(db.status())).code).to.equal('STORE_UNAVAILABLE')
      await cluster.start()

      expect((await failureOf(commit())).code).to.equal('STORE_UNAVAILABLE')
      await things.insert({ id: 'kept' })
      expect(await things.find()).to.eql([{ id: 1 }, { id: 'kept' }])
      await until(() => seen.length > 1)
      expect(seen).to.eql(['initial', 'kept'])
    } finally {
      await watcher.close()
    }
  })

  it('passes over connections that were cut while idle', async () => {
    await Promise.all([things.get(1), things.get(1), things.get(1)])
    await sql(
      cluster.url,
      "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'waypost'",
    )
    expect(await Promise.all([things.get(1), things.insert({})])).to.eql([{ id: 1 }, { id: 2 }])
  })

  it('reads from a server that is read-only, and writes once it is not', async () => {
    const setReadOnly = async (state) => {
      await sql(cluster.url, `ALTER SYSTEM SET default_transaction_read_only = ${state}`)
      await sql(cluster.url, 'SELECT pg_reload_conf()')
    }
    await setReadOnly('on')
    await until(() =>
      things.insert({}).then(
        () => false,
        ({ code }) => code === 'STORE_READ_ONLY',
      ),
    )
    const late = await openDatabase(cluster.url)
    expect(await late.collection('things').get(1)).to.eql({ id: 1 })
    await late.close()
    await setReadOnly('off')
    await until(() => things.insert({ id: 'again' }).catch(() => false))
  })

  it('says why it cannot open a database, without the password', async () => {
    const error = await failureOf(openDatabase(`${cluster.url.replace('@', ':hunter2@')}-missing`))
    expect(error)
      .to.include({ code: 'STORE_UNAVAILABLE' })
      .and.match(/does not exist/)
      .and.not.match(/hunter2/)
    await sql(cluster.url, "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
    const latin = await failureOf(openDatabase(cluster.url.replace(/postgres$/, 'latin')))
    expect(latin.code).to.equal('STORE_ENCODING_UNSUPPORTED')
  })
})
