import { gzipSync } from 'node:zlib'
import { expect } from 'chai'
import express from 'express'
import express4 from 'express4'
import { map } from 'waypost'
import { eventually, listen, project, routesFile, serve } from '../support/app.js'
import { Echo, FORM, formData, openSocket, post, postHead, routeOf } from '../support/forms.js'
import { serveRoute } from '../support/route.js'

const JSON_TYPE = { 'content-type': 'application/json' }
const FORM_TYPE = { 'content-type': FORM }

async function echo(options, Class = Echo) {
  const served = await serveRoute(Class, options)
  return { ...served, send: (body, headers = FORM_TYPE) => post(`${served.url}/items/1`, body, headers) }
}

describe('request bodies', () => {
  it('gives the same fields for JSON, urlencoded and multipart, and tells text from JSON', async () => {
    const { send } = await echo()
    const body = { post: { title: 'a & é+', tags: ['x'] }, constructor: 'kept' }
    const entries = [
      ['post[title]', 'a & é+'],
      ['post[tags][]', 'x'],
      ['constructor', 'kept'],
    ]
    expect(await send(JSON.stringify(body), JSON_TYPE)).to.deep.include({ type: 'json', body })
    expect(await send(`\uFEFF[1]`, { 'content-type': 'Application/Merge-Patch+JSON' })).to.deep.include({
      body: [1],
    })
    expect(await send(new URLSearchParams(entries), {})).to.deep.include({ type: 'form', body })
    expect(await send(formData(entries), {})).to.deep.include({ type: 'form', body })
    expect(await send('', JSON_TYPE)).to.deep.include({ body: {} })
  })

  it('keeps a list a list however it is spelt, and refuses one past the limit', async () => {
    const { send } = await echo({ limits: { fields: 25 } })
    for (const key of [() => 't', () => 't[]', (index) => `t[${index}]`]) {
      const values = (length) => Array.from({ length }, (_, index) => `v${index}`)
      const entries = (length) => values(length).map((value, index) => [key(index), value])
      for (const encode of [(list) => new URLSearchParams(list), formData]) {
        expect((await send(encode(entries(25)), {})).body).to.eql({ t: values(25) })
        expect(await send(encode(entries(26)), {})).to.include({
          status: 413,
          code: 'REQUEST_TOO_MANY_VALUES',
        })
      }
    }
    expect(await send('t[25]=a')).to.include({ status: 400, code: 'REQUEST_MALFORMED' })
    const roomy = Array.from({ length: 20 }, (_, index) => `k${index}[24][24]=a`).join('&')
    expect(await send(roomy)).to.include({ status: 400, code: 'REQUEST_MALFORMED' })
  })

  it('decodes the charset that is named, and refuses an unknown one or broken text', async () => {
    const { send } = await echo()
    const as = (charset, type = FORM) => ({ 'content-type': `${type}; charset=${charset}` })
    expect((await send('n=%C3%A9&m=é&p=100%', as('UTF8'))).body).to.eql({ n: 'é', m: 'é', p: '100%' })
    expect((await send('n=%E9', as('ISO-8859-1'))).body).to.eql({ n: 'é' })
    expect((await send('n=%93%FA%83%5B', as('"Shift_JIS"'))).body).to.eql({ n: '日ゼ' })
    expect((await send('{"n":"é"}', as('UTF8', 'application/json'))).body).to.eql({ n: 'é' })
    for (const type of [FORM, 'application/json', 'multipart/form-data; boundary=b']) {
      const { status, detail } = await send('n=1', as('klingon', type))
      expect([status, detail]).to.eql([415, "The charset 'klingon' is not supported. Send UTF-8."])
    }
    expect(await send('n=1', as('utf-16le'))).to.include({ status: 415 })
    expect(await send('n=%E9')).to.include({ status: 400, code: 'REQUEST_MALFORMED' })
  })

  it('refuses what is malformed, too deep, too many or of another type', async () => {
    const { send } = await echo({ limits: { depth: 3, jsonValues: 5 } })
    expect(await send('a[b][c]=1')).to.include({ status: 200 })
    expect(await send('{"a":{"b":[1,2,3]}}', JSON_TYPE)).to.include({ status: 200 })
    for (const [status, code, body, headers] of [
      [400, 'REQUEST_TOO_DEEP', 'a[b][c][d]=1'],
      [400, 'REQUEST_TOO_DEEP', '{"a":{"b":[[]]}}', JSON_TYPE],
      [400, 'REQUEST_TOO_DEEP', '['.repeat(50_000) + ']'.repeat(50_000), JSON_TYPE],
      [413, 'REQUEST_TOO_MANY_VALUES', '[1,2,3,4,5,6]', JSON_TYPE],
      [400, 'REQUEST_MALFORMED', '{"a":', JSON_TYPE],
      [400, 'REQUEST_MALFORMED', 'null', JSON_TYPE],
      [400, 'REQUEST_MALFORMED', '{"a":{"__proto__":{}}}', JSON_TYPE],
      [400, 'REQUEST_MALFORMED', 'a[__proto__][b]=1'],
      [400, 'REQUEST_MALFORMED', 'not gzip', { ...JSON_TYPE, 'content-encoding': 'gzip' }],
      [400, 'REQUEST_MALFORMED', 'x', { 'content-type': 'multipart/form-data' }],
      [400, 'REQUEST_MALFORMED', '--b\r\nbroken', { 'content-type': 'multipart/form-data; boundary=b' }],
      [415, 'REQUEST_UNSUPPORTED_BODY', '{}', { ...JSON_TYPE, 'content-encoding': 'morse' }],
      [415, 'REQUEST_UNSUPPORTED_BODY', '{"a":1}', { 'content-type': 'text/plain' }],
      [415, 'REQUEST_UNSUPPORTED_BODY', '{"a":1}', { 'content-type': ';;=' }],
    ]) {
      expect(await send(body, headers), body.slice(0, 40)).to.include({ status, code })
    }
  })

  it('takes a body of exactly the limit, and measures a compressed one by its contents', async () => {
    const { send, request } = await echo({ limits: { body: 200 } })
    const text = (size) => `a=${'x'.repeat(size - 2)}`
    const gzip = { ...FORM_TYPE, 'content-encoding': 'gzip' }
    expect(await send(text(200))).to.include({ status: 200 })
    expect(await send(gzipSync(text(200)), gzip)).to.include({ status: 200 })
    for (const answer of [
      await send(text(201)),
      await send(gzipSync(text(50_000)), gzip),
      await send(
        formData([
          ['a', text(150)],
          ['b', text(150)],
        ]),
        {},
      ),
    ]) {
      expect(answer).to.include({ status: 413, code: 'REQUEST_TOO_LARGE' })
    }
    // This client asks for the connection to be closed, and is still sending when the answer is ready.
    await request.post('/items/1').type('form').send(text(8_000_000)).expect(413)
  })

  it('answers 413 without waiting for the rest of the body', async () => {
    const { server } = await echo({ limits: { body: 10 } })
    for (const start of [
      postHead(`Content-Type: ${FORM}`, 'Content-Length: 1000000000'),
      `${postHead(`Content-Type: ${FORM}`, 'Transfer-Encoding: chunked')}b\r\na=123456789\r\n`,
    ]) {
      const socket = await openSocket(server)
      socket.write(start)
      await eventually(() => socket.received.includes('REQUEST_TOO_LARGE'))
    }
  })

  it('answers 408 to slow headers, a stalled body and a trickle', async () => {
    const stalling = await echo({ limits: { pauseTime: 30 } })
    const slow = await echo({ limits: { headersTime: 40, requestTime: 100 } })
    const [stalled, headers, trickle] = await Promise.all(
      [stalling, slow, slow].map(({ server }) => openSocket(server)),
    )
    const start = `${postHead(`Content-Type: ${FORM}`, 'Content-Length: 100000')}a=`
    stalled.write(start)
    headers.write('GET /items/1 HTTP/1.1\r\nHost: loc')
    trickle.write(start)
    await eventually(() => trickle.destroyed || !trickle.write('x'))
    await eventually(() => headers.destroyed && stalled.destroyed)
    expect(stalled.received).to.include('REQUEST_TOO_SLOW')
    for (const { received } of [stalled, headers]) expect(received).to.match(/^HTTP\/1.1 408/)
  })

  it('never lets a body or a query act as a query operator', async () => {
    const find = async ({ db, request }) => ({
      found: await db.collection('users').count({ token: request.body?.token ?? request.query.token }),
    })
    const { app, send, request } = await echo({}, routeOf(find))
    await app.db.collection('users').insert({ token: 'secret' })
    expect(await send('token=secret')).to.include({ found: 1 })
    expect(await send('token[$ne]=')).to.include({ found: 0 })
    expect(await send('{"token":{"$ne":null}}', JSON_TYPE)).to.include({ found: 0 })
    expect(await send(formData([['token[$ne]', '']]), {})).to.include({ found: 0 })
    await request.get('/items/1.json?token[$ne]=').expect({ found: 0 })
  })

  it('parses the query string by the same rules, and only when it is read', async () => {
    const { request } = await echo(
      { limits: { fields: 2 } },
      routeOf((route) => (route.param('id') === 'q' ? route.query() : {})),
    )
    await request
      .get('/items/q?where[views][$gt]=3&t[]=a+b')
      .expect({ where: { views: { $gt: '3' } }, t: ['a b'] })
    await request.get('/items/q.json?a&b&c').expect(400, /REQUEST_TOO_MANY_VALUES/)
    await request.get('/items/unread?a&b&c').expect(200)
  })

  it('gives the raw bytes, whether or not they were parsed', async () => {
    const model = async (route) => ({
      raw: String(await route.rawBody()),
      parsed: route.request.body ?? null,
    })
    const { send } = await echo({ limits: { body: 20 } }, routeOf(model))
    expect(await send('{ "a": 1 }', JSON_TYPE)).to.deep.include({ raw: '{ "a": 1 }', parsed: { a: 1 } })
    expect(await send('<a/>', { 'content-type': 'text/xml' })).to.include({ raw: '<a/>', parsed: null })
    expect(await send('x'.repeat(21), { 'content-type': 'text/xml' })).to.include({ status: 413 })
    expect(await send(formData([['a', 'b']]), {})).to.include({ code: 'REQUEST_BODY_GONE' })
    const unparsed = await echo({}, routeOf(model, { parseBody: false }))
    expect(await unparsed.send('{ broken', JSON_TYPE)).to.include({ raw: '{ broken', parsed: null })
  })

  it('leaves the body to other middleware that parses it', async () => {
    const text = express.text({ type: '*/*' })
    for (const options of [{ use: [text] }, { route: { use: text } }]) {
      const { send } = await echo(options)
      expect(await send('{"a":1}', JSON_TYPE)).to.include({ body: '{"a":1}' })
    }
  })

  it('leaves the stream unread for a mounted handler and for a parent app', async () => {
    globalThis.pipeBack = (request, response) => request.pipe(response)
    const { app } = await serve({ 'app/routes.js': routesFile("this.mount('/mounted', pipeBack)") })
    const parent = await listen(express().use(app).post('/parent', globalThis.pipeBack))
    for (const path of ['/mounted/x', '/parent']) {
      expect((await parent.post(path).send('_method=DELETE&a=%E9')).text).to.equal('_method=DELETE&a=%E9')
    }
  })
})

describe('_method', () => {
  const files = (routes) => ({ 'app/routes.js': routesFile(routes) })

  it('gives a posted form another verb, urlencoded or multipart', async () => {
    const { send } = await echo({
      files: files("this.delete('/items/:id', 'item'); this.mount('/', (a, b) => b.json({}))"),
    })
    const expected = { method: 'DELETE', body: { a: '1' } }
    expect(await send('_method=delete&a=1')).to.deep.include(expected)
    expect(await send('_method=PATCH&a=1&_method=DELETE')).to.deep.include(expected)
    expect(
      await send(
        formData([
          ['a', '1'],
          ['_method', 'DELETE'],
        ]),
        {},
      ),
    ).to.deep.include(expected)
  })

  it('is honoured where the route has a parser of its own', async () => {
    const { send } = await echo({
      route: { use: express.urlencoded() },
      files: files("this.delete('/items/:id', 'item', underTest.route)"),
    })
    expect(await send('_method=DELETE&a=1')).to.deep.include({ method: 'DELETE', body: { a: '1' } })
  })

  it('counts only in the body of a posted form', async () => {
    const { request } = await echo()
    const method = async (pending) => (await pending.expect(200)).body.method
    expect(await method(request.get('/items/1').type('form').send('_method=DELETE'))).to.equal('GET')
    expect(await method(request.delete('/items/1').send('_method=PUT'))).to.equal('DELETE')
    expect(await method(request.post('/items/1?_method=DELETE').send('a=1'))).to.equal('POST')
    expect(await method(request.post('/items/1').send({ _method: 'DELETE' }))).to.equal('POST')
  })

  it('refuses a verb that it cannot be, or that the path lacks', async () => {
    const { send } = await echo()
    for (const body of ['_method=GET', '_method=DELTE', '_method[toString]=1'])
      expect(await send(body)).to.include({ status: 400, code: 'REQUEST_BAD_METHOD' })
    expect(await send('_method=PUT')).to.include({ status: 405 })
  })
})

for (const [name, host] of Object.entries({ 'Express 4': express4, 'Express 5': express })) {
  describe(`bodies under map() in ${name}`, () => {
    function router() {
      globalThis.underTest = { Class: Echo }
      const root = project({ 'item.js': 'export default underTest.Class' })
      return map({ routesPath: root }, function () {
        this.post('/items', 'item')
        this.delete('/items/:id', 'item')
      })
    }

    it("keeps the host's parse, and honours _method only from the site's own pages", async () => {
      const request = await listen(host().use(host.urlencoded({ extended: false }), router()))
      expect((await request.post('/items').send('a[b]=1')).body.body).to.eql({ 'a[b]': '1' })
      await request
        .post('/items/1')
        .set('Origin', request.url)
        .send('_method=DELETE')
        .expect(200, /"DELETE"/)
      await request.post('/items/1').set('Origin', 'https://other.example').send('_method=DELETE').expect(405)
    })

    it('parses for its own routes what the host did not, and passes the rest on unread', async () => {
      const app = host().use(host.json(), router())
      const request = await listen(app.post('/items/1', (request, response) => request.pipe(response)))
      expect((await request.post('/items').send('a[b]=1')).body.body).to.eql({ a: { b: '1' } })
      expect((await request.post('/items/1').send('a=1')).text).to.equal('a=1')
    })
  })
}
