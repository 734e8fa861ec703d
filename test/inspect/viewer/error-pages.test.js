import { join } from 'node:path'
import { expect } from 'chai'
import { routeFile } from '../../support/app.js'
import { serveShop, textOf } from './shop.js'

const marked = (markup) =>
  [...markup.matchAll(/<mark data-line="(\d+)">(.*?)<\/mark>/g)].map(
    ([, line, code]) => `${line}${textOf(` ${code}`)}`,
  )

describe('error pages in development', () => {
  it('shows the TypeScript around a fault, with its route and hook', async () => {
    const { request } = await serveShop({
      'app/routes/unwritten.ts': `import { Route } from 'waypost'
        interface Unused {
          gone: true
        }
        export default class extends Route {
          async model(): Promise<never> {
            throw new RangeError('Too far' as string)
          }
        }`,
    })
    const { text } = await request.get('/unwritten').expect(500)
    expect(marked(text)).to.eql([`7 throw new RangeError('Too far' as string)`])
    expect(textOf(text)).to.include('RangeError Too far').and.include('The hook model failed GET /unwritten')
  })

  it('shows the line of a template, and that of the helper which failed in it', async () => {
    const { request } = await serveShop({
      'app/views/home.hbs': '<h1>Shop</h1>\n<p>{{price 1}}</p>',
      'app/helpers/price.js': `export default function price() {\n  throw new Error('No currency')\n}`,
    })
    const { text } = await request.get('/').expect(500)
    expect(marked(text)).to.eql(['2 <p>{{price 1}}</p>', `2 throw new Error('No currency')`])
  })

  it('shows no file that only the message names', async () => {
    const { request, root } = await serveShop({ 'app/keys.js': 'const key = "kept to itself"' })
    const why = `x\n    at model (${join(root, 'app/keys.js')}:1:1)`
    const { text } = await request.get('/fail').query({ why }).expect(500)
    expect(text).not.to.include('kept to itself')
    expect(marked(text)).to.have.length(1)
  })

  it('shows an error, or a cause, whose message is not text', async () => {
    const { request } = await serveShop({
      'app/routes/unwritten.js': routeFile(`enter() {
        const odd = Object.assign(new Error(), { message: ['Too ' + 'late'] })
        throw this.query().wrapped ? new Error('Not paid', { cause: odd }) : odd
      }`),
    })
    for (const path of ['/unwritten', '/unwritten?wrapped=1'])
      expect(textOf((await request.get(path).expect(500)).text)).to.include('Error: ["Too late"]')
  })

  it('masks the secrets of the request', async () => {
    const { request } = await serveShop()
    const sending = request.post('/sign-in?fail=1').send({ user: { email: 'a', password: 'correct horse' } })
    const { text } = await sending.accept('html').set('Cookie', 'id=crumbs').expect(500)
    expect(text)
      .to.include('No such password: [masked]')
      .and.not.match(/correct horse|crumbs/)
  })

  it('offers the nearest routes for a 404, and the other verbs for a 405', async () => {
    const { request } = await serveShop()
    expect(textOf((await request.get('/itmes/3').expect(404)).text)).to.include(
      'The nearest routes GET /items/:id',
    )
    expect(textOf((await request.get('/sign-in').expect(405)).text)).to.include('POST /sign-in')
  })

  it('gives the two paths and the command for a route with neither file nor view', async () => {
    const text = textOf((await (await serveShop()).request.get('/unwritten').expect(500)).text)
    expect(text).to.include('Route file app/routes/unwritten.ts View app/views/unwritten.hbs')
    expect(text).to.include('npx waypost generate route unwritten')
  })

  it("leaves a Route's own refusals to the app's error view, and JSON as it is", async () => {
    const { request } = await serveShop({
      'app/routes/unwritten.js': routeFile(`enter() { this.reject(503, 'Later') }`),
    })
    await request.get('/items/99').expect(404, 'Our own 404 page')
    await request.get('/unwritten').expect(503, 'Our own 503 page')
    await request
      .get('/fail.json')
      .expect(500)
      .expect('Content-Type', /problem\+json/)
  })

  it('shows no source to another host name or another origin', async () => {
    const { request } = await serveShop()
    await request.get('/fail').set('Host', 'rebound.example').expect(500, 'Our own 500 page')
    await request.get('/fail').set('Origin', 'http://other.example').expect(500, 'Our own 500 page')
  })
})
