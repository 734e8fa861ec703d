import { join } from 'node:path'
import { expect } from 'chai'
import { rateLimit } from 'waypost'
import { afterTest, failureOf, project, routesFile } from '../support/app.js'
import { Echo } from '../support/forms.js'
import { createPostgresDatabase, requirePostgres } from '../support/postgres.js'
import { serveRoute } from '../support/route.js'

const limited = (limits, options) => serveRoute(Echo, { route: { before: rateLimit(limits) }, ...options })

async function statusesFrom(request, addresses) {
  const statuses = []
  for (const address of addresses)
    statuses.push((await request.get('/items/1').set('X-Forwarded-For', address)).status)
  return statuses
}

async function expectSharedCounts(database) {
  const apps = [
    await limited({ limit: 7, seconds: 600 }, { database }),
    await limited({ limit: 7, seconds: 600 }, { database }),
  ]
  const answers = await Promise.all(
    Array.from({ length: 20 }, (_, index) => apps[index % 2].request.get('/items/1')),
  )
  expect(answers.map(({ status }) => status).sort()).to.eql([...Array(7).fill(200), ...Array(13).fill(429)])
}

describe('rateLimit', () => {
  it('answers 429 with Retry-After until the window ends, and clears old counts away', async () => {
    const { request, app } = await limited({ limit: 2, seconds: 30 }, { trustProxy: 1 })
    expect(await statusesFrom(request, ['192.0.2.1', '192.0.2.1', '192.0.2.1', '192.0.2.2'])).to.eql([
      200, 200, 429, 200,
    ])
    const { headers, body } = await request.get('/items/2.json').set('X-Forwarded-For', '192.0.2.1')
    expect(body.code).to.equal('REQUEST_RATE_LIMITED')
    expect(Number(headers['retry-after'])).to.be.within(1, 30)

    const { now } = Date
    afterTest(() => (Date.now = now))
    Date.now = () => now() + 30_001
    expect(await statusesFrom(request, Array(3).fill('192.0.2.1'))).to.eql([200, 200, 429])
    Date.now = () => now() + 200_000
    await statusesFrom(request, ['192.0.2.3'])
    expect(await app.db.collection('waypost_rate_limits').count()).to.equal(1)
  })

  it('counts an IPv6 network as one client, and believes X-Forwarded-For only behind a proxy', async () => {
    const proxied = await limited({ limit: 1, seconds: 600 }, { trustProxy: 1 })
    const addresses = {
      '2001:db8:0:100::1': 200,
      '2001:DB8:0:1ff::2': 429,
      '[2001:db8:0:100::3]:99': 429,
      '2001:db8:0:200::1': 200,
      '192.0.2.1': 200,
      '::ffff:192.0.2.1': 429,
      '192.0.2.1:5678': 429,
      '192.0.2.9, 192.0.2.1': 429,
    }
    expect(await statusesFrom(proxied.request, Object.keys(addresses))).to.eql(Object.values(addresses))
    const direct = await limited({ limit: 1, seconds: 600 })
    expect(await statusesFrom(direct.request, ['192.0.2.1', '192.0.2.2'])).to.eql([200, 429])
  })

  it('counts by a key, and by address where there is none, without storing either', async () => {
    const { request, app } = await limited({
      limit: 1,
      seconds: 600,
      key: async (route) => route.body().email,
    })
    for (const [email, status] of [
      ['ann@example.com', 200],
      ['bob', 200],
      ['bob', 429],
      [undefined, 200],
      ['', 429],
      [{ toString: 1 }, 200],
    ])
      await request.post('/items/1').send({ email }).expect(status)
    expect(JSON.stringify(await app.db.collection('waypost_rate_limits').find())).not.to.match(/ann@|127\.0/)
  })

  it('counts each route by itself, unless the limit has a name', async () => {
    const routes = routesFile(
      "for (const as of ['a', 'b']) this.get(`/${as}`, 'item', { as, ...underTest.route })",
    )
    for (const [name, status] of [
      [undefined, 200],
      ['api', 429],
    ]) {
      const { request } = await limited(
        { limit: 1, seconds: 600, name },
        { files: { 'app/routes.js': routes } },
      )
      await request.get('/a').expect(200)
      await request.get('/b').expect(status)
    }
  })

  it('refuses wrong options at once', async () => {
    for (const options of [
      undefined,
      { limit: 0, seconds: 1 },
      { limit: 1 },
      { limit: 1, seconds: 1, key: 'ip' },
    ])
      expect(await failureOf(() => rateLimit(options))).to.include({ code: 'RATE_LIMIT_BAD_OPTION' })
    expect((await failureOf(() => rateLimit({ limit: 1, second: 1 }))).message).to.include(
      "Did you mean 'seconds'",
    )
  })

  it('holds exactly across apps that share a SQLite file', () =>
    expectSharedCounts(`sqlite:${join(project({}), 'app.db')}`))

  describe('on PostgreSQL', () => {
    before(function () {
      return requirePostgres(this)
    })

    it('holds exactly across apps', async () => {
      const { url, drop } = await createPostgresDatabase()
      afterTest(drop)
      await expectSharedCounts(url)
    })
  })
})
