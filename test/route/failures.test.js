import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'chai'
import { Route } from 'waypost'
import { eventually, failureOf } from '../support/app.js'
import { serveRoute } from '../support/route.js'

const PRODUCTION = { environment: 'production' }
const failing = (reason) => Route.extend({ model: () => Promise.reject(reason) })
const errorsIn = (logs) => logs.filter(({ level }) => level >= 50)

describe('a request that fails', () => {
  it('points out JSON data that nothing waited for', async () => {
    const { request } = await serveRoute(Route.extend({ model: () => ({ total: Promise.resolve(1) }) }))
    const { body } = await request.get('/items/1.json').expect(500)
    expect(body.code).to.equal('RESPONSE_DATA_NOT_AWAITED')
    expect(body.detail).to.include('hash({ total: … })')
  })

  for (const [what, reason, expected] of [
    ['an Error', new Error('password is hunter2'), { status: 500, title: 'Internal Server Error' }],
    [
      'an Error with a status',
      Object.assign(new Error('Gone for good'), { status: 410 }),
      { status: 410, title: 'Gone', detail: 'Gone for good' },
    ],
    [
      'an Error with a 5xx status',
      Object.assign(new Error('db at 10.0.0.1'), { statusCode: 502 }),
      { status: 502, title: 'Bad Gateway' },
    ],
    [
      'an Error with a status that is no error',
      Object.assign(new Error('x'), { status: 200 }),
      { status: 500, title: 'Internal Server Error' },
    ],
    ['text', 'Not today', { status: 400, title: 'Bad Request', detail: 'Not today' }],
    ['nothing', undefined, { status: 400, title: 'Bad Request' }],
    ["a library's object", { config: { token: 'secret' } }, { status: 400, title: 'Bad Request' }],
  ]) {
    it(`answers ${expected.status} in production for a rejection with ${what}`, async () => {
      const { request, logs } = await serveRoute(failing(reason), PRODUCTION)
      await request
        .get('/items/1.json')
        .expect('Content-Type', /^application\/problem\+json/)
        .expect(expected.status, { type: 'about:blank', ...expected })
      expect(errorsIn(logs).map(({ err }) => err.message)).to.eql(
        expected.status >= 500 ? [reason.message] : [],
      )
    })
  }

  it('tells the cause outside production, as text', async () => {
    const { request } = await serveRoute(failing(new Error('<b>bold</b>')))
    expect((await request.get('/items/1').expect(500)).text)
      .to.include('&lt;b&gt;bold')
      .and.not.include('<b>bold')
  })

  it("sends what reject() is given, but not an Error's text with a 5xx", async () => {
    const calls = {
      a: ['No'],
      b: [422, { errors: { name: ['is taken'] } }],
      c: [503, 'Back at noon'],
      d: [500, new Error('secret')],
      e: [200],
    }
    const { request } = await serveRoute(
      Route.extend({
        enter() {
          this.reject(...calls[this.param('id')])
        },
      }),
      PRODUCTION,
    )
    const bodyOf = async (id) => (await request.get(`/items/${id}.json`)).body
    expect(await bodyOf('a')).to.include({ status: 400, detail: 'No' })
    expect(await bodyOf('b')).to.deep.include({ status: 422, errors: { name: ['is taken'] } })
    expect(await bodyOf('c')).to.include({ status: 503, detail: 'Back at noon' })
    expect(await bodyOf('d')).to.have.keys('type', 'title', 'status')
    expect(await bodyOf('e')).to.include({ status: 500 })
  })

  it("uses the app's error views, and a plain page if one fails", async () => {
    const files = {
      'app/views/layouts/application.hbs': '[{{yield}}]',
      'app/views/errors/404.hbs': 'missing: {{detail}}',
      'app/views/errors/403.hbs': '{{> absent}}',
      'app/views/errors/default.hbs': '{{status}} {{title}}',
    }
    const { request, logs } = await serveRoute(
      Route.extend({
        enter() {
          this.reject(Number(this.param('id')), '<no>')
        },
      }),
      { files },
    )
    await request.get('/items/404').expect(404, '[missing: &lt;no&gt;]')
    await request.get('/items/409').expect(409, '[409 Conflict]')
    await request.get('/elsewhere').expect(404, '[missing: There is nothing at this address.]')
    await request.get('/items/403').expect(403, /<h1>.*Forbidden/)
    expect(errorsIn(logs)).to.have.length(1)
  })

  it('lets error() answer, and falls back if it does not, or throws', async () => {
    const Class = Route.extend({
      enter() {
        throw Object.assign(new Error('first'), { status: 409 })
      },
      async error(reason) {
        if (this.param('id') === 'answers') this.json({ caught: reason.message })
        if (this.param('id') === 'throws') throw new Error('second')
      },
    })
    const { request } = await serveRoute(Class)
    await request.get('/items/answers').expect(200, { caught: 'first' })
    await request.get('/items/silent').expect(409)
    await request.get('/items/throws.json').expect(500, /second/)
  })

  it('sends failures of middleware to error() too', async () => {
    const ways = {
      next: (next) => next(new Error('a')),
      throw: () => {
        throw new Error('a')
      },
      reject: () => Promise.reject(new Error('a')),
    }
    const use = (request, _response, next) => ways[request.params.id](next)
    const { request } = await serveRoute(
      Route.extend({
        error({ message }) {
          this.json({ message })
        },
      }),
      { route: { use } },
    )
    for (const way of Object.keys(ways)) await request.get(`/items/${way}`).expect({ message: 'a' })
  })

  it('answers 500 for data that cannot be JSON, and drops the headers meant for it', async () => {
    const { request } = await serveRoute(
      Route.extend({
        model() {
          this.response.attachment('a.csv').set('Cache-Control', 'max-age=99')
          return { n: 1n }
        },
      }),
    )
    const { headers } = await request.get('/items/1.json').expect(500).expect('Cache-Control', 'no-store')
    expect(headers).not.to.have.property('content-disposition')
  })

  it('keeps the first of two answers, even when the second comes from a callback', async () => {
    let done = false
    const Class = Route.extend({
      enter() {
        this.json({ first: true })
        this.reject(400)
        this.response.end('again')
        setTimeout(() => {
          this.response.json({})
          this.redirect('/')
          done = true
        })
      },
    })
    const { request, logs } = await serveRoute(Class)
    await request.get('/items/1').expect(200, { first: true })
    await eventually(() => done)
    expect(logs.filter(({ code }) => code === 'RESPONSE_ALREADY_SENT')).to.have.length(3)
  })

  it('cuts off a response that fails half way', async () => {
    const { request, logs } = await serveRoute(
      Route.extend({
        async enter() {
          this.response.write('half')
          await delay(5)
          throw new Error('broke')
        },
      }),
    )
    expect((await failureOf(request.get('/items/1'))).code).to.equal('ECONNRESET')
    expect(errorsIn(logs)[0].err.message).to.equal('broke')
  })

  for (const [what, members, route] of [
    ["hook 'model'", { model: () => new Promise(() => {}) }],
    ["hook 'respond'", { respond() {} }],
    ["hook 'error'", { enter: () => Promise.reject(), error: () => new Promise(() => {}) }],
    ["middleware 'stuck'", {}, { use: function stuck() {} }],
  ]) {
    it(`answers 503 at the time limit when the ${what} never finishes`, async () => {
      const { request } = await serveRoute(Route.extend(members), { route, timeLimit: 20 })
      const { body } = await request.get('/items/1.json').expect(503)
      expect(body.code).to.equal('REQUEST_TIMED_OUT')
      expect(body.detail).to.include(what)
    })
  }

  it('runs no further hook after the time limit, but lets a stream outlast it', async () => {
    let [finished, reached] = [false, false]
    const Class = Route.extend({
      async beforeModel() {
        if (this.param('id') === 'stream') this.response.write('a')
        await delay(60)
        if (this.param('id') === 'stream') this.response.end('b')
        finished = true
      },
      model: () => (reached = true),
    })
    const { request } = await serveRoute(Class, { timeLimit: 20 })
    await request.get('/items/slow').expect(503)
    await eventually(() => finished)
    await request.get('/items/stream').expect(200, 'ab')
    expect(reached).to.equal(false)
  })

  it('finishes its work, and logs an abort, when the client leaves', async () => {
    const client = new AbortController()
    let finished = false
    const Class = Route.extend({
      model() {
        client.abort()
        return new Promise((resolve) => this.response.on('close', resolve))
      },
      afterModel: () => (finished = true),
    })
    const { url, logs, request } = await serveRoute(Class)
    await failureOf(fetch(`${url}/items/1`, { signal: client.signal }))
    await eventually(() => finished)
    expect(logs.map(({ aborted }) => aborted)).to.eql([true])
    await request.get('/health').expect(200)
  })
})

describe('a failure in development', () => {
  it('shows its message and stack only to this machine', async () => {
    class Broken extends Route {
      model() {
        throw new Error('inner workings')
      }
    }
    const { request } = await serveRoute(Broken, { environment: 'development' })
    for (const path of ['/items/1', '/items/1.json']) {
      await request.get(path).expect(500, /inner workings/)
      for (const header of [{ host: 'rebound.example' }, { 'x-forwarded-for': '203.0.113.9' }]) {
        const { text } = await request.get(path).set(header).expect(500)
        expect(text).not.to.match(/inner workings|failures\.test/)
      }
    }
  })
})
