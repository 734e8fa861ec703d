import { connect } from 'node:net'
import { expect } from 'chai'
import { afterTest, eventually, routeFile, routesFile } from '../../support/app.js'
import { createPostgresDatabase, requirePostgres } from '../../support/postgres.js'
import { listed, pageAbout, serveShop, textOf } from './shop.js'

const signIn = (request, query = '') =>
  request.post(`/sign-in${query}`).send({ user: { email: 'ann@shop.example', password: 'correct horse' } })

describe('recent requests', () => {
  it('shows steps, hooks, queries and rendering in order, and the hook that answered', async () => {
    const { request } = await serveShop()
    const { text } = await pageAbout(request, request.get('/loop?times=2'))
    expect(text).to.match(
      /enter .* beforeModel .* model .* items\.get ×2 .* items\.count .* afterModel .* respond answered .* render loop/,
    )
    expect(text).to.include('ended in the hook respond').and.not.include('repeated')
  })

  it('names the step that refused, the hook that threw, and a URL with no route', async () => {
    const { request } = await serveShop()
    const about = async (path) => (await pageAbout(request, request.get(path))).text
    expect(await about('/admin/items'))
      .to.include('ended in the step requireAdmin')
      .and.not.include('beforeModel')
    expect(await about('/fail')).to.match(
      /failed in the hook afterModel .* Out of stock app\/routes\/fail.js:4/,
    )
    expect(await about('/nowhere'))
      .to.include('404 GET /nowhere')
      .and.include('It reached no route')
  })

  it('gives each of many requests at once its own queries', async () => {
    const { request } = await serveShop({}, { database: 'sqlite::memory:' })
    const counts = [3, 40, 7, 400]
    const pages = await Promise.all(
      counts.map((times) => pageAbout(request, request.get(`/loop?times=${times}`))),
    )
    expect(pages.map(({ text }) => Number(/items\.get ran (\d+) times/.exec(text)[1]))).to.eql(counts)
  })

  it('takes the same query in three hooks for no loop', async () => {
    const hooks = ['enter', 'beforeModel', 'model'].map(
      (hook) => `${hook}() { return this.db.collection('a').get(1) }`,
    )
    const { request } = await serveShop({ 'app/routes/unwritten.js': routeFile(hooks.join('\n')) })
    const { text } = await pageAbout(request, request.get('/unwritten'))
    expect(text).to.include('3 queries').and.not.include('repeated')
  })

  it('keeps the last hundred, without static files or its own, and logs none of its own', async () => {
    const { request, logs, url } = await serveShop({ 'app/public/a.txt': 'a' })
    await request.get('/a.txt').expect(200)
    await pageAbout(request, request.get('/'))
    const [first, ...others] = await listed(request)
    expect(others).to.eql([])
    expect(logs.flatMap(({ path }) => path ?? [])).to.eql(['/a.txt', '/'])
    for (let count = 0; count < 100; count++) await (await fetch(`${url}/reset/1`)).text()
    await pageAbout(request, request.get('/'))
    expect(await listed(request))
      .to.have.length(100)
      .and.not.include(first)
    expect((await request.get(`/_routes/requests/${first}`)).text).to.include('no longer kept')
  })

  it('lists a request that hangs, and then that its client left', async () => {
    const files = { 'app/routes/unwritten.js': routeFile('model() { return new Promise(() => {}) }') }
    const { request, url } = await serveShop(files)
    const shows = (words) =>
      eventually(async () => textOf((await request.get('/_routes/parts/requests')).text).includes(words))
    const leaving = new AbortController()
    const hanging = fetch(`${url}/unwritten`, leaving).catch(() => {})
    await shows('open GET /unwritten')
    leaving.abort()
    await Promise.all([hanging, shows('cut GET /unwritten')])
  })

  it('lets go of the requests that were waiting their turn when a connection closed', async () => {
    const files = { 'app/routes/unwritten.js': routeFile('model() { return new Promise(() => {}) }') }
    const { request, server } = await serveShop(files)
    const states = async () =>
      (await request.get('/_routes/parts/requests')).text.match(/(?<=data-state=")\w+/g)
    const socket = connect(server.address().port, '127.0.0.1')
    socket.write('GET /unwritten HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(3))
    await eventually(async () => (await states())?.length === 3)
    socket.destroy()
    await eventually(async () => !(await states()).includes('open'))
  })

  it('cuts a large body down to size', async () => {
    const { request } = await serveShop()
    const body = { title: 'x'.repeat(500_000), list: Array.from({ length: 5000 }, (_, index) => ({ index })) }
    const { markup, text } = await pageAbout(request, request.post('/items').send(body))
    expect(text).to.include('4950 more')
    expect(markup.length).to.be.below(30_000)
  })
})

describe('masking', () => {
  it('hides secrets in the path, the query, the headers and the body', async () => {
    const { request } = await serveShop({}, { viewer: { mask: ['iban'] } })
    const query = 'access_token=s3cret1&where[margin]=s3cret2&next=%2Fa%3Ftoken%3Ds3cret3&author=kept1'
    const headers = {
      Authorization: 'Bearer s3cret4',
      Cookie: 'id=s3cret5',
      'X-Api-Key': 's3cret6',
      Referer: 'http://localhost/reset/s3cret7?pin=s3cret8',
      'X-Shipping': 'kept2',
    }
    const body = {
      item: { title: 'kept3', margin: 's3cret9', IBAN: 's3cretA', nested: [{ newPassword: 's3cretB' }] },
      recovery: 's3cretC',
      json: '{"password": "s3cretD"}',
      link: 'postgres://ann:s3cretE@db/shop',
    }
    const pages = [
      await pageAbout(request, request.get(`/reset/s3cret0?${query}`).set(headers)),
      await pageAbout(
        request,
        request.delete('/reset/s3cretF').query({ back: '/reset/s3cretH', filter: '{"margin":"s3cretI"}' }),
      ),
      await pageAbout(request, request.post('/items').send(body)),
      await pageAbout(
        request,
        request.post('/items').type('form').send('item[title]=kept4&item[password]=s3cretG'),
      ),
    ]
    const all = pages.map(({ markup }) => markup).join() + (await request.get('/_routes')).text
    expect(all.match(/s3cret./g)).to.equal(null)
    expect([...new Set(all.match(/kept\d/g))]).to.have.members(['kept1', 'kept2', 'kept3', 'kept4'])
  })

  it('hides the id of what is itself a secret', async () => {
    const { request } = await serveShop({
      'app/routes.js': routesFile(`this.get('/password-resets/:id', 'reset')`),
    })
    for (const suffix of ['', '.json']) {
      const { text } = await pageAbout(request, request.get(`/password-resets/s3cret${suffix}`))
      expect(text).to.include('/password-resets/[masked]').and.not.include('s3cret')
    }
  })

  it('knows a secret name with a number or an acronym in it', async () => {
    const { request } = await serveShop()
    const body = { cvv2: 's3cret1', pass1: 's3cret2', OTPCode: 's3cret3', line1: 'kept' }
    const sending = request.post('/items').set('X-Authentication', 's3cret4').send(body)
    const { text } = await pageAbout(request, sending)
    expect(text.match(/s3cret.|kept/g)).to.eql(['kept'])
  })

  it('hides a part of the path that a query shows to be a secret', async () => {
    const { request } = await serveShop({
      'app/routes.js': routesFile(`this.get('/join/:code/as/:role', 'join'); this.get('/s/:id', 'resume')`),
      'app/routes/join.js': routeFile(
        `model() { return this.db.collection('invites').find({ token: this.param('code') }) }`,
      ),
      'app/routes/resume.js': routeFile(
        `model() { return this.db.collection('sessions').get(this.param('id')) }`,
      ),
    })
    const about = async (path) => (await pageAbout(request, request.get(path))).markup
    expect(await about('/join/s3cret/as/guest'))
      .to.include('/join/[masked]/as/guest')
      .and.not.include('s3cret')
    expect(await about('/s/s3cret.json')).not.to.include('s3cret')
    // Were the route's own word hidden, that would tell what the secret is.
    expect(await about('/join/join/as/guest')).to.include('/join/[masked]/as/guest')
  })

  it('hides the secrets of a URL that is itself in a query, a header or a body', async () => {
    const { request } = await serveShop()
    const sending = request
      .post('/items')
      .query({ back: 'https://shop.example/reset/s3cret1', list: '/items?where%5Bmargin%5D=s3cret2%21' })
      .set('HX-Current-URL', 'https://shop.example/reset/s3cret3')
      .send({ title: 'Kept', after: { go: '/reset/s3cret4' } })
    const { markup } = await pageAbout(request, sending)
    expect(markup.match(/s3cret./g)).to.equal(null)
  })

  it('hides the whole of a long secret that an error quotes', async () => {
    const files = {
      'app/routes/unwritten.js': routeFile(
        `enter() { throw new Error('Refused ' + this.request.get('authorization').slice(7)) }`,
      ),
    }
    const { request } = await serveShop(files)
    const sending = request.get('/unwritten').auth(`${'claims'.repeat(250)}.s3cret`, { type: 'bearer' })
    const { text } = await pageAbout(request, sending)
    expect(text).to.include('Refused [masked]').and.not.include('s3cret')
  })

  it('hides a password that an error quotes', async () => {
    const { request } = await serveShop()
    const { text } = await pageAbout(request, signIn(request, '?fail=1'))
    expect(text).to.include('No such password: [masked]').and.not.include('correct horse')
  })
})

for (const store of ['memory', 'SQLite', 'PostgreSQL']) {
  describe(`queries in the viewer, on ${store}`, () => {
    async function shop(test) {
      if (store !== 'PostgreSQL')
        return serveShop({}, { database: store === 'memory' ? 'memory:' : 'sqlite::memory:' })
      requirePostgres(test)
      const { url, drop } = await createPostgresDatabase()
      afterTest(drop)
      return serveShop({}, { database: url })
    }

    it('flags the scan of a large collection, but not a page of it or an indexed read', async function () {
      const { request, app } = await shop(this)
      const about = async (path) => (await pageAbout(request, request.get(path))).text
      expect(await about('/scan')).not.to.include('scans')
      await app.db
        .collection('items')
        .insertMany(Array.from({ length: 1000 }, (_, n) => ({ title: `t${n}` })))
      const scan = await about('/scan')
      expect(scan).to.include('items.find scans 1,000 documents').and.include('Index none')
      if (store !== 'memory') expect(scan).to.match(/SQL SELECT .* Parameters .*x.* Plan .*scan/i)
      for (const path of ['/items.json', '/items/5.json', '/loop'])
        expect(await about(path), path).not.to.include('scans')
      await app.db.collection('items').ensureIndex(['title'])
      expect(await about('/scan')).not.to.include('scans')
    })

    it('masks filters, parameters and plans', async function () {
      const { request, app } = await shop(this)
      for (const name of ['users', 'logins', 'sessions']) await app.db.collection(name).insert({})
      const { text } = await pageAbout(request, signIn(request))
      expect(text)
        .to.include('{ "email": "ann@shop.example", "recovery": "[masked]" }')
        .and.include('set-cookie [masked]')
      for (const secret of ['made-on-the-server', 'correct horse', 'a-session-id', 'sent-by-redirect'])
        expect(text).not.to.include(secret)
    })
  })
}
