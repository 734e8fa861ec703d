import { expect } from 'chai'
import { openDatabase as openRemote } from 'waypost/client'
import { openDatabase } from 'waypost/model'
import { follow } from '../client/support.js'
import { ACCOUNT } from '../example/blog.js'
import { afterTest, eventually, keep, routeFile } from '../support/app.js'
import { comment, expectStored, startCommenters } from '../support/commenters.js'
import { copyExample, POST, setUpBlog, startExample } from '../support/example-server.js'
import { startPostgresCluster } from '../support/postgres.js'
import { newAddress, Visitor } from '../support/visitor.js'
import { startBalancer } from './balancer.js'

const ADDITIONS = {
  // Slow, so that the other processes arrive while it runs.
  'app/migrations/001-note-the-run.js': `export async function up(db) {
    await db.collection('runs').insert({ pid: process.pid })
    await new Promise((resolve) => setTimeout(resolve, 1000))
  }`,
  'app/routes/pages/about.js': routeFile(`model() {
    return this.db.collection('counters').updateOne({ id: 'about' }, { $inc: { visits: 1 } }, { upsert: true })
  }`),
}

const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)))
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1)

describe('the example as three processes on one PostgreSQL', () => {
  let postgres, root, servers, admin, cleanUp
  const start = () => startExample(root, { env: { DATABASE_URL: postgres.url } })

  before(async function () {
    postgres = await startPostgresCluster(this)
    afterTest(postgres.destroy)
    try {
      root = copyExample({}, ADDITIONS)
      servers = await times(3, start)
      admin = await setUpBlog(servers[0])
      admin.servers = servers
    } finally {
      cleanUp = keep()
    }
  })
  after(() => cleanUp?.())

  /** Six subscribers to the newest comments, some on each process. */
  async function subscribe() {
    const balancer = await startBalancer(servers)
    const views = await times(6, async () => {
      const db = await openRemote(balancer.url)
      afterTest(() => db.close())
      return follow(
        db
          .collection(`${POST.slice(1)}/comments`)
          .find()
          .sort('-id')
          .limit(20),
      )
    })
    await eventually(() => views.every(({ list }) => list), 60_000)
    expect(new Set(balancer.open.values()).size).to.equal(3)
    return views
  }

  async function expectCurrent(views, stored) {
    const bodies = (comments) => comments.map(({ body }) => body).join()
    const newest = bodies(stored.toSorted((a, b) => b.id - a.id).slice(0, 20))
    await eventually(() => views.every(({ list }) => bodies(list) === newest), 60_000).catch(() => {})
    for (const { list, errors } of views) expect(bodies(list), String(errors)).to.equal(newest)
  }

  it('runs a migration once, though all start at the same time', async () => {
    const db = await openDatabase(postgres.url)
    afterTest(() => db.close())
    expect(await db.collection('runs').count()).to.equal(1)
    expect(servers.filter(({ output }) => output.includes('Migrated 001'))).to.have.length(1)
  })

  it('knows a session everywhere, and ends it everywhere', async () => {
    const [user, copy] = [new Visitor(...servers), new Visitor(...servers)]
    const statuses = (visitor) => times(3, async () => (await visitor.send('GET', '/admin/posts')).status)
    expect(await statuses(user)).to.eql([401, 401, 401])
    await user.send('POST', '/sign-in', { json: ACCOUNT, headers: { accept: 'text/html' } })
    expect((await user.page('/admin/posts')).text).to.include('You are signed in.')
    expect((await user.page('/admin/posts')).text).not.to.include('You are signed in.')
    copy.cookies = new Map(user.cookies)
    expect(await statuses(copy)).to.eql([200, 200, 200])
    await user.send('DELETE', '/sign-out')
    expect(await statuses(copy)).to.eql([401, 401, 401])
  })

  it('holds a rate limit exactly', async () => {
    const [visitor, headers] = [new Visitor(...servers), { 'x-forwarded-for': newAddress() }]
    const statuses = await times(24, async () => (await comment(visitor, undefined, headers)).status)
    expect(statuses.sort()).to.eql([...Array(5).fill(201), ...Array(19).fill(429)])
  })

  it('loses no count', async () => {
    const visitor = new Visitor(...servers)
    const counts = await times(90, async () => (await visitor.send('GET', '/about')).body.visits)
    expect(counts).to.have.members(upTo(90))
  })

  it('lets one of many edits to the same version win', async () => {
    const { version } = (await admin.send('GET', '/admin/posts/1')).body.post
    const edit = (n) => admin.send('PATCH', '/admin/posts/1', { json: { summary: `Edit ${n}`, version } })
    const statuses = (await times(9, edit)).map(({ status }) => status)
    expect(statuses.sort()).to.eql([200, ...Array(8).fill(409)])
  })

  it("shows every process's writes to every subscriber", async () => {
    const views = await subscribe()
    const load = startCommenters(...servers)
    await load.progress(40)
    await load.stop()
    const removed = load.acknowledged.pop()
    expect((await admin.send('DELETE', `/admin/comments/${removed.id}`)).status).to.equal(204)
    expect([load.refusals, load.failures]).to.eql([[], []])
    await expectCurrent(views, await expectStored(postgres.url, load.acknowledged))
  })

  it('loses no acknowledged write and no subscriber when a process is killed and PostgreSQL crashes', async () => {
    const views = await subscribe()
    const load = startCommenters(...servers)
    await load.progress(20)
    await servers[0].stop('SIGKILL')
    await load.progress(20)
    expect(load.refusals).to.eql([])

    await postgres.stop('immediate')
    await eventually(() => load.refusals.length > 10, 60_000)
    await load.stop()

    // One process sleeps through the next writes, so that no NOTIFY and no write of its own tells it of them.
    const sleeper = servers[2].child
    afterTest(() => sleeper.kill('SIGCONT'))
    sleeper.kill('SIGSTOP')
    await postgres.start()
    const later = startCommenters(servers[1])
    await later.progress(10)
    await later.stop()
    sleeper.kill('SIGCONT')
    load.acknowledged.push(...later.acknowledged)

    expect([...new Set(load.refusals)]).to.eql([503])
    await expectCurrent(views, await expectStored(postgres.url, load.acknowledged))
    admin.servers = servers.slice(1)
    expect(await times(2, async () => (await comment(admin)).status)).to.eql([201, 201])
    await expectCurrent(views, await expectStored(postgres.url, load.acknowledged))
    expect(await times(2, async () => (await admin.send('GET', '/admin/posts')).status)).to.eql([200, 200])
    for (const server of servers.slice(1)) expect((await server.stop()).code).to.equal(0)
  })
})
