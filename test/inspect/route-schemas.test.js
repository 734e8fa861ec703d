import { expect } from 'chai'
import express from 'express'
import { map, Route, routeGenerator, z } from 'waypost'
import { failureOf, listen } from '../support/app.js'
import { serveRoute } from '../support/route.js'

const echo = (schemas) =>
  class extends Route.define(schemas) {
    model() {
      const [params, query, body] = [this.params(), this.query(), this.body()]
      return { params, query, body, isDate: body.at instanceof Date, admin: this.param('admin') }
    }
  }

const Order = echo({
  params: z.object({ id: z.int().min(1) }),
  query: z.object({ page: z.int().default(1), tags: z.array(z.string()).optional() }),
  body: z.object({ count: z.int(), gift: z.boolean().default(false), at: z.date().optional() }),
})

describe('schemas on a Route', () => {
  it('reads the text of a URL and a form as the declared types, and drops the rest', async () => {
    const { request } = await serveRoute(Order)
    const { body } = await request.post('/items/7?tags=a&x=1').send('count=3&gift=on&at=2030-01-31&admin=1')
    expect(body).to.eql({
      params: { id: 7 },
      query: { page: 1, tags: ['a'] },
      body: { count: 3, gift: true, at: '2030-01-31T00:00:00.000Z' },
      isDate: true,
    })
  })

  it('takes no body at all where its schema is optional', async () => {
    class Nudge extends Route.define({ body: z.object({ count: z.int() }).default({ count: 1 }) }) {
      model() {
        return this.body()
      }
    }
    const { request } = await serveRoute(Nudge)
    await request.post('/items/7.json').expect(200, { count: 1 })
    await request.post('/items/7.json').send({}).expect(422)
  })

  it('answers 422 with field errors for a body, and casts only dates in JSON', async () => {
    const { request } = await serveRoute(Order)
    const send = (body) => request.post('/items/7.json').send(body)
    expect((await send({ count: 1, at: '2030-01-31T09:00Z' })).body.isDate).to.equal(true)
    const { status, type, body } = await send({ count: '3', at: 'soon' })
    expect([status, type, body.code]).to.eql([422, 'application/problem+json', 'VALIDATION_FAILED'])
    expect(body.errors).to.eql({ count: ['Count must be a number'], at: ['At must be a date'] })
    expect((await send([])).body.errors).to.eql({ base: ['Body must be an object'] })
  })

  it('answers 400 with field errors for a URL, and asks no body of a GET', async () => {
    const { request } = await serveRoute(Order)
    const { body } = await request.get('/items/0.json').expect(400)
    expect(body).to.deep.include({ code: 'REQUEST_INVALID_URL', errors: { id: ['Id must be at least 1'] } })
    expect((await request.get('/items/1.json?page[$gt]=1').expect(400)).body.errors).to.have.keys('page')
    await request.get('/items/1.json').expect(200)
  })

  it('lets a guard answer first, and runs no hook for a refused request', async () => {
    const entered = []
    class Guarded extends Order {
      static before = [(route) => route.request.headers.authorization || route.reject(401)]
      enter = () => entered.push(true)
    }
    const { request } = await serveRoute(Guarded)
    await request.post('/items/x').send({}).expect(401)
    await request.post('/items/1').set('Authorization', 'yes').send({}).expect(422)
    expect(entered).to.eql([])
  })

  it('keeps parsed values from acting as query operators', async () => {
    class Find extends Route.define({ body: z.object({ token: z.record(z.string(), z.any()) }) }) {
      async model() {
        const users = this.db.collection('users')
        await users.insert({ token: 'secret' })
        const token = this.body().token
        return { marked: await users.count({ token }), copied: await users.count({ token: { ...token } }) }
      }
    }
    const { request } = await serveRoute(Find)
    const { body } = await request.post('/items/1').send({ token: { $ne: null } })
    expect(body).to.eql({ marked: 0, copied: 1 })
  })

  it('waits for async rules, and bounds the messages', async () => {
    const { request } = await serveRoute(
      echo({ body: z.array(z.string().refine(async () => false, 'Taken')) }),
    )
    const { body } = await request.post('/items/1.json').send(Array(500).fill('a')).expect(422)
    expect(Object.values(body.errors)).to.eql(Array(100).fill(['Taken']))
  })

  it('sets the declared status, and checks the response outside production', async () => {
    class Made extends Route.define({ status: 201, response: z.object({ at: z.date() }) }) {
      model = () => ({ at: this.param('id') === 'good' ? new Date() : 3 })
    }
    const { request } = await serveRoute(Made)
    await request.post('/items/good.json').expect(201)
    expect((await request.post('/items/bad.json').expect(500)).body.code).to.equal('RESPONSE_INVALID')
    const live = await serveRoute(Made, { environment: 'production' })
    await live.request.post('/items/bad.json').expect(201)
  })

  it('validates in a host app, under map() and alone', async () => {
    routeGenerator(() => Order)
    const router = map({ routesPath: 'nowhere' }, (scope) => scope.post('/mapped/:id'))
    routeGenerator(undefined)
    const alone = (request, response) => new Order().handle(request, response)
    const request = await listen(express().use(router).post('/alone/:id', express.json(), alone))
    for (const path of ['/mapped/2', '/alone/2']) {
      expect((await request.post(path).send({ count: 1 })).body.params).to.eql({ id: 2 })
      await request.post(path).send({}).expect(422)
    }
  })

  it('refuses a declaration that could not work', async () => {
    const mistakes = [
      [{ bdy: z.object({}) }, "Did you mean 'body'?"],
      [{ body: undefined }, "zod schema for 'body'"],
      [{ body: { title: z.string() } }, "zod schema for 'body'"],
      [{ query: z.string() }, "z.object({ ... }) for 'query'"],
      [{ status: 404 }, 'from 200 to 299'],
    ]
    for (const [schemas, words] of mistakes) expect(() => Route.define(schemas)).to.throw(words)
    const error = await failureOf(serveRoute(echo({ params: z.object({ ids: z.int() }) })))
    expect(error.message).to.match(/^ROUTE_BAD_SCHEMA .*routes.js:3 .*Did you mean 'id'/)
  })
})
