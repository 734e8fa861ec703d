import { expect } from 'chai'
import express from 'express'
import { failureOf, listen } from '../support/app.js'
import { Echo } from '../support/forms.js'
import { serveRoute } from '../support/route.js'

const OTHER = 'https://other.example'
const CROSS = { Origin: OTHER, 'Sec-Fetch-Site': 'cross-site' }

describe('CSRF protection', () => {
  it("takes writes from the site's own pages and from API clients, and no others", async () => {
    const { request, url } = await serveRoute(Echo)
    for (const [status, headers] of [
      [200, {}],
      [200, { 'Sec-Fetch-Site': 'same-origin', Origin: 'https://public.example' }],
      [200, { 'Sec-Fetch-Site': 'none' }],
      [200, { Origin: url }],
      [200, { Origin: 'http://example.com', Host: 'EXAMPLE.com:80' }],
      [403, CROSS],
      [403, { 'Sec-Fetch-Site': 'same-site', Origin: url }],
      [403, { Origin: OTHER }],
      [403, { Origin: 'http://127.0.0.1:1' }],
      [403, { Origin: 'null' }],
      [403, { Origin: OTHER, 'X-Forwarded-Host': 'other.example' }],
    ]) {
      const answer = await request.post('/items/1').set(headers).send('_method=DELETE')
      expect(answer.status, JSON.stringify(headers)).to.equal(status)
    }
    await request
      .delete('/items/1.json')
      .set(CROSS)
      .expect(403, /REQUEST_CROSS_SITE/)
    await request.get('/items/1').set(CROSS).expect(200)
  })

  it('compares with the public address behind a proxy', async () => {
    const { request } = await serveRoute(Echo, { trustProxy: 1 })
    const from = (origin) =>
      request
        .post('/items/1')
        .set({ Origin: origin, 'X-Forwarded-Host': 'shop.example', 'X-Forwarded-Proto': 'https' })
    await from('https://shop.example').expect(200)
    await from('http://shop.example').expect(403)
    await from(OTHER).expect(403)
  })

  it('lets trusted origins and exempt paths through, or everything when off', async () => {
    const csrf = {
      trustedOrigins: ['https://admin.example'],
      except: ['/items/open', '/hooks/:name', '/auth/*rest'],
    }
    const { request, app } = await serveRoute(Echo, { csrf })
    app.use(['/hooks', '/auth'], (_request, response) => response.end())
    await request
      .post('/items/1')
      .set({ ...CROSS, Origin: 'https://admin.example' })
      .expect(200)
    for (const path of ['/items/open', '/items/open/?a=1', '/hooks/a', '/auth/a/b'])
      await request.post(path).set(CROSS).expect(200)
    for (const path of ['/items/1', '/items/opener', '/hooks/a/b', '/auth'])
      await request.post(path).set(CROSS).expect(403)
    await (await serveRoute(Echo, { csrf: false })).request.post('/items/1').set(CROSS).expect(200)
  })

  it("leaves a parent app's paths to the parent", async () => {
    const { app } = await serveRoute(Echo, { cors: { origin: 'https://app.example' } })
    const parent = await listen(
      express()
        .use(app)
        .all('/parent', (_request, response) => response.end('parent')),
    )
    await parent.post('/parent').set(CROSS).expect(200, 'parent')
    await parent.options('/parent').set(CROSS).expect(200, 'parent')
    await parent.post('/items/1').set(CROSS).expect(403)
  })

  it('refuses at boot a setting that could never match or is unsafe', async () => {
    for (const [name, options] of [
      ['csrf.trustedOrigins.0', { csrf: { trustedOrigins: [`${OTHER}/`] } }],
      ['csrf.except.0', { csrf: { except: ['hooks'] } }],
      ['cors.origin', { cors: { origin: ['other.example'] } }],
      ['cors.origin', { cors: { origin: true, credentials: true } }],
      ['session.secure', { session: { sameSite: 'none', secure: false } }],
      ['limits.body', { limits: { body: '1mb' } }],
    ]) {
      expect((await failureOf(serveRoute(Echo, options))).message)
        .to.include('CONFIG_INVALID')
        .and.include(name)
    }
  })
})

describe('CORS', () => {
  const ALLOW = 'access-control-allow-origin'

  it('is off unless configured', async () => {
    const { request } = await serveRoute(Echo)
    expect((await request.get('/items/1').set(CROSS)).headers).not.to.have.property(ALLOW)
  })

  it('lets a named origin read and write, errors included', async () => {
    const { request } = await serveRoute(Echo, { cors: { origin: [OTHER], credentials: true } })
    await request
      .options('/items/1')
      .set({ ...CROSS, 'Access-Control-Request-Method': 'DELETE' })
      .expect(204)
      .expect(ALLOW, OTHER)
    await request.delete('/items/1').set(CROSS).expect(200).expect('Vary', 'Origin, Accept')
    await request.post('/items/1').set(CROSS).type('json').send('{').expect(400).expect(ALLOW, OTHER)
    await request.delete('/items/1').set({ Origin: 'https://third.example' }).expect(403)
  })

  it('lets any origin call a public API, but not send it a form', async () => {
    const { request } = await serveRoute(Echo, { cors: { origin: '*' } })
    await request.post('/items/1').set(CROSS).send({ a: 1 }).expect(200).expect(ALLOW, '*')
    await request.delete('/items/1').set(CROSS).expect(200)
    await request.post('/items/1').set(CROSS).send('_method=DELETE').expect(403)
    await request.post('/items/1').set(CROSS).type('text/plain; application/json').send('{}').expect(403)
  })
})
