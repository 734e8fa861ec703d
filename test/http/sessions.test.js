import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import express from 'express'
import supertest from 'supertest'
import { createApp, map } from 'waypost'
import { afterTest, failureOf, listen, project, routesFile, SECRET_KEY } from '../support/app.js'
import { routeOf } from '../support/forms.js'
import { serveRoute } from '../support/route.js'

const NEW_KEY = 'another key that is only used in tests'

const ACTIONS = {
  read: ({ session }) => session,
  write: (route) => Object.assign(route.session, route.query()),
  nothing: () => ({}),
  push: ({ session }) => void (session.list ??= []).push(1),
  reset: (route) => route.resetSession(),
  renew: async (route) => (await route.resetSession()) ?? route.session,
  assign: (route) => void (route.session = { assigned: true }),
  large: ({ session }) => void (session.text = 'x'.repeat(4000)),
  bigint: ({ session }) => void (session.id = 1n),
  later: ({ session, response }) =>
    new Promise((resolve) => {
      session.text = 'x'.repeat(4000)
      setImmediate(() => resolve(void response.end()))
    }),
  fail({ session }) {
    session.user = 'half'
    throw new Error('Broken')
  },
  cached({ session, response }) {
    response.writeHead(200, {
      'Cache-Control': 'public, max-age=60, s-maxage=600',
      'CDN-Cache-Control': 'max-age=9',
    })
    response.end(String(session.user))
  },
  flash(route) {
    route.flash('notice', '<Saved> é')
    route.resetSession()
    route.redirect('/items/hop')
  },
  hop: (route) => route.redirect('/items/nothing'),
  now: (route) => route.flash('notice', 'Now'),
}
const Actions = routeOf((route) => ACTIONS[route.param('id')](route))

async function start(options) {
  const served = await serveRoute(Actions, options)
  return { ...served, browser: supertest.agent(served.url) }
}

const cookieOf = ({ headers }) => headers['set-cookie'][0].split(';')[0]

function travel(milliseconds) {
  const { now } = Date
  afterTest(() => (Date.now = now))
  Date.now = () => now() + milliseconds
}

describe('the session', () => {
  it('comes back with the next request, nested changes included, in a cookie that hides it', async () => {
    const { browser } = await start()
    const [cookie] = (await browser.get('/items/write?user=annabel')).headers['set-cookie']
    expect(cookie).to.match(/^waypost=[^;]+; Max-Age=2592000; Path=\/; HttpOnly; SameSite=Lax$/)
    for (const part of cookie.split(/[=.:;]/))
      expect(part + Buffer.from(part, 'base64url')).not.to.include('annabel')
    await browser.get('/items/push')
    await browser.get('/items/push')
    await browser.get('/items/read').expect({ user: 'annabel', list: [1, 1] })
    await browser.get('/items/assign')
    await browser.get('/items/read').expect({ assigned: true })
    await browser.get('/items/reset').expect('Set-Cookie', /^waypost=; Max-Age=0/)
    await browser.get('/items/read').expect({})
  })

  it('is written only when changed, and makes private only the responses that used it', async () => {
    const { browser } = await start()
    await browser.get('/items/write?user=ann')
    const headersOf = async (path) => (await browser.get(`/items/${path}`)).headers
    expect(await headersOf('nothing'))
      .to.include({ vary: 'Accept' })
      .and.not.have.any.keys('set-cookie', 'cache-control')
    expect(await headersOf('write?user=ann'))
      .to.include({ 'cache-control': 'private, no-cache', vary: 'Accept, Cookie' })
      .and.not.have.property('set-cookie')
    expect(await headersOf('cached'))
      .to.include({ 'cache-control': 'private, max-age=60' })
      .and.not.have.property('cdn-cache-control')
  })

  it('is empty for a cookie that is damaged, foreign, renamed or out of date', async () => {
    const { request } = await start({ session: { maxAge: 60_000 } })
    const read = (cookie) => request.get('/items/read').set('Cookie', cookie)
    const cookie = cookieOf(await request.get('/items/write?user=ann'))
    const foreign = cookieOf(await (await start({ secretKey: NEW_KEY })).request.get('/items/write?user=ann'))
    const renamed = cookieOf(await request.get('/items/flash')).replace('.flash', '')
    const damaged = cookie.replace(/v1:(.)/, (_, first) => `v1:${first === 'A' ? 'B' : 'A'}`)
    for (const bad of [damaged, foreign, renamed, 'waypost=%E0', 'waypost=w.a.b.c'])
      await read(bad).expect(200, {})
    await read(`other=1; ${cookie}`).expect({ user: 'ann' })
    travel(60_001)
    await read(cookie).expect({})
  })

  it('moves to a new key without lasting longer', async () => {
    const old = cookieOf(
      await (await start({ session: { maxAge: 600_000 } })).request.get('/items/write?user=ann'),
    )
    const both = await start({ secretKey: NEW_KEY, previousSecretKeys: [SECRET_KEY] })
    const moved = cookieOf(await both.request.get('/items/read').set('Cookie', old).expect({ user: 'ann' }))
    const { request } = await start({ secretKey: NEW_KEY })
    await request.get('/items/read').set('Cookie', moved).expect({ user: 'ann' })
    travel(600_001)
    await request.get('/items/read').set('Cookie', moved).expect({})
  })

  it('is for HTTPS only if it came that way, and follows the settings', async () => {
    const { request } = await start({ session: { name: 'id', sameSite: 'strict', domain: 'example.com' } })
    await request
      .get('/items/push')
      .set('X-Forwarded-Proto', 'https')
      .expect('Set-Cookie', /^id=.*Domain=example.com; Path=\/; HttpOnly; Secure; SameSite=Strict$/)
  })

  it('stays as it was when it cannot be saved or the request fails', async () => {
    const { browser, logs } = await start()
    await browser.get('/items/write?user=ann')
    await browser.get('/items/large.json').expect(500, /SESSION_TOO_LARGE/)
    await browser.get('/items/bigint.json').expect(500, /SESSION_NOT_JSON/)
    await browser.get('/items/fail').expect(500)
    await browser.get('/items/later').expect(500)
    expect(logs.findLast(({ err }) => err).err.code).to.equal('SESSION_TOO_LARGE')
    await browser.get('/items/read').expect({ user: 'ann' })
  })

  it('does not hide a step that is called session', async () => {
    const files = { 'app/steps/session.js': "export default (route) => { route.session.user = 'ann' }" }
    const { request } = await start({ files, route: { before: 'session' } })
    await request.get('/items/read').expect({ user: 'ann' })
  })

  it("is other middleware's where there is one, and under map() there must be", async () => {
    const give = (request, _response, next) => {
      request.session = {
        from: 'middleware',
        regenerate: (done) => setImmediate(done, void (request.session = { fresh: true })),
      }
      next()
    }
    const { request } = await start({ use: [give] })
    await request.get('/items/renew').expect({ fresh: true })

    const routesPath = project({ 'item.js': 'export default underTest.Class' })
    const router = () => map({ routesPath }, (top) => top.get('/items/:id', 'item'))
    await (await listen(express().use(give, router()))).get('/items/read').expect({ from: 'middleware' })
    const quiet = (request, _response, next) => next(void (request.log = { error() {} }))
    const bare = await listen(express().use(quiet, router()))
    await bare.get('/items/read.json').expect(500, /SESSION_MISSING/)
    await bare.get('/items/now').expect(200)
  })
})

describe('the flash', () => {
  const files = { 'app/views/item.hbs': '[{{@flash.notice}}|{{@flash.notice}}]' }

  it('survives redirects and a reset of the session, and is shown once', async () => {
    const { browser } = await start({ files })
    await browser
      .post('/items/flash')
      .redirects(2)
      .expect('[&lt;Saved&gt; é|&lt;Saved&gt; é]')
      .expect('Cache-Control', /private/)
    const { text, headers } = await browser.get('/items/nothing')
    expect(text).to.equal('[|]')
    expect(headers).not.to.have.any.keys('cache-control', 'set-cookie')
  })

  it('is shown at once by a view of the same request', async () => {
    const { browser } = await start({ files })
    await browser.get('/items/now').expect('[Now|Now]')
    await browser.get('/items/nothing').expect('[|]')
  })
})

describe('the secret key', () => {
  function starter() {
    globalThis.underTest = { Class: Actions }
    const root = project({
      'app/routes.js': routesFile("this.get('/items/:id', 'item')"),
      'app/routes/item.js': 'export default underTest.Class',
    })
    async function boot(options) {
      const app = await createApp({ root, log: false, database: 'memory:', ...options })
      afterTest(() => app.close())
      return app
    }
    return { root, boot }
  }

  it('must be set and long in production, and the error says how to make one', async () => {
    const { boot } = starter()
    for (const [code, options] of [
      ['SECRET_KEY_MISSING', {}],
      ['SECRET_KEY_WEAK', { secretKey: 'hunter2' }],
      ['SECRET_KEY_WEAK', { secretKey: NEW_KEY, previousSecretKeys: ['hunter2'] }],
    ]) {
      const error = await failureOf(boot({ environment: 'production', ...options }))
      expect(error.code).to.equal(code)
      expect(error.message).to.include('randomBytes').and.not.include('hunter2')
    }
  })

  it('is made on first use in development, and keeps sessions over a restart', async () => {
    const { root, boot } = starter()
    const first = await boot({ environment: 'development' })
    expect(existsSync(join(root, 'storage'))).to.equal(false)
    const cookie = cookieOf(await supertest(first).get('/items/write?user=ann'))
    await supertest(await boot({ environment: 'development' }))
      .get('/items/read')
      .set('Cookie', cookie)
      .expect({ user: 'ann' })
    await supertest(await starter().boot({ environment: 'development' }))
      .get('/items/read')
      .set('Cookie', cookie)
      .expect({})
  })
})
