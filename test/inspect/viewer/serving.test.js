import { execFile } from 'node:child_process'
import { hasSubscribers } from 'node:diagnostics_channel'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect } from 'chai'
import ejs from 'ejs'
import express5 from 'express'
import express4 from 'express4'
import { map, viewer } from 'waypost'
import { afterTest, failureOf, listen, project, routesFile, SECRET_KEY, serve } from '../../support/app.js'
import { listed, pageAbout, serveShop, SHOP, textOf } from './shop.js'

const CHANNELS = ['request', 'route', 'hook', 'query', 'render'].map((name) => `waypost:${name}`)
const heard = () => CHANNELS.filter((name) => hasSubscribers(name))

describe('the viewer of an app', () => {
  it('lists each route with its files, model, steps, hooks, line and findings', async () => {
    const { request, root } = await serveShop()
    const { text: markup } = await request.get('/_routes').expect(200)
    const text = textOf(markup)
    expect(text).to.include('GET / home Direct view views/home.hbs routes.js:5')
    expect(text).to.include('GET /loop loop Route file routes/loop.js views/loop.hbs model routes.js:7')
    expect(text).to.include(
      'admin / items resource GET /admin/items admin/items/index Default action Item requireAdmin',
    )
    expect(text).to.match(/GET \/unwritten unwritten Missing routes.js:10 ROUTE_MISSING/)
    expect(text).to.include('GET 10 POST 2 DELETE 1')
    expect(markup).to.include(`href="vscode://file${root}/app/routes.js:7"`)
  })

  it('gives the table as JSON, by Accept or by suffix', async () => {
    const { request, app } = await serveShop()
    const { body } = await request.get('/_routes').accept('json').expect(200)
    expect(body.map(({ id }) => id)).to.eql(app.routes.map(({ method, path }) => `${method} ${path}`))
    await request.get('/_routes.json').expect(200, body)
    await request.get('/_routes/routes.json').expect(200, body)
    await request.get('/_routes/assets/../site.js').expect(404)
  })

  it('serves the OpenAPI document, for where the app is mounted', async () => {
    const request = await listen(express5().use('/shop', (await serveShop()).app))
    const { body, text } = await request.get('/shop/_routes/openapi.json').expect(200)
    expect(body.openapi).to.match(/^3\.1/)
    expect(body.servers).to.eql([{ url: '/shop' }])
    expect(body.paths).to.have.property('/items/{id}')
    expect(text).not.to.include('margin')
  })

  it('links to the editor that the settings name', async () => {
    const { request, root } = await serveShop({}, { viewer: { editor: 'edit://{file}#{line}' } })
    expect((await request.get('/_routes')).text).to.include(`href="edit://${root}/app/routes.js#7"`)
    const error = await failureOf(serveShop({}, { viewer: { editor: 'ed' } }))
    expect(error.message).to.include('CONFIG_INVALID').and.include('vscode, cursor')
  })

  it('answers only to local host names', async () => {
    const { request } = await serveShop()
    for (const host of ['localhost:3000', 'shop.localhost', '127.0.0.1', '[::1]:80'])
      await request.get('/_routes').set('Host', host).expect(200)
    for (const host of ['rebound.example', 'localhost.example', '127.0.0.1.example', '192.168.1.5:3000'])
      for (const path of ['', '.json', '/parts/requests'])
        await request.get(`/_routes${path}`).set('Host', host).expect(403)
    const { body } = await request.get('/_routes.json').set('X-Forwarded-Host', 'tunnel.example').expect(403)
    expect(body.code).to.equal('VIEWER_NOT_LOCAL')
  })

  it('refuses a visitor with a public address, whatever name it gives', async () => {
    const { request, server } = await serveShop()
    server.prependListener('request', ({ socket, headers }) =>
      Object.defineProperty(socket, 'remoteAddress', { value: headers['x-peer'], configurable: true }),
    )
    await request.get('/_routes').set('X-Peer', '::ffff:172.17.0.1').expect(200)
    await request.get('/_routes').set('X-Peer', '203.0.113.9').expect(403)
  })

  it('refuses a visitor from afar whom a proxy passes on under a local name', async () => {
    const { request } = await serveShop()
    const cases = [
      [403, { 'X-Forwarded-For': '203.0.113.9' }],
      [403, { 'X-Forwarded-For': '127.0.0.1, 203.0.113.9' }],
      [403, { 'X-Real-IP': '203.0.113.9' }],
      [403, { Forwarded: 'for="[2001:db8::1]:4711";proto=https' }],
      [403, { Forwarded: 'for=127.0.0.1;host=tunnel.example' }],
      [200, { 'X-Forwarded-For': '::1, 172.17.0.1:5000', 'X-Real-IP': '127.0.0.1' }],
      [200, { Forwarded: 'For="[::1]:4711";host="shop.localhost:8443"' }],
    ]
    for (const [status, headers] of cases) {
      const { statusCode } = await request.get('/_routes.json').set(headers)
      expect(statusCode, JSON.stringify(headers)).to.equal(status)
    }
    await request.get('/fail').set('X-Forwarded-For', '203.0.113.9').expect(500, 'Our own 500 page')
  })

  it("is closed to other origins' pages, even where the app allows them", async () => {
    const { request } = await serveShop({}, { cors: { origin: '*' } })
    const refused = await request.get('/_routes.json').set('Origin', 'http://localhost:1').expect(403)
    expect(refused.body.code).to.equal('VIEWER_CROSS_ORIGIN')
    const from = (dest) =>
      request.get('/_routes').set({ 'Sec-Fetch-Site': 'cross-site', 'Sec-Fetch-Dest': dest })
    await from('iframe').expect(403)
    const { headers } = await from('document').expect(200)
    expect(headers).not.to.have.property('access-control-allow-origin')
  })

  it("gives way to a route of the app's own", async () => {
    const files = { 'app/routes.js': routesFile(`this.get('/_routes', 'home')`) }
    await (await serveShop(files)).request.get('/_routes').expect(200, '<h1>Shop</h1>')
  })

  it('follows an app that is mounted under a prefix', async () => {
    const request = await listen(express5().use('/shop', (await serveShop()).app))
    const { text } = await request.get('/shop/_routes').expect(200)
    expect(text).to.include('href="/shop/_routes/assets/viewer.css"').and.include('data-app-base="/shop"')
    const page = await pageAbout(request, request.get('/shop/reset/abcdef'), '/shop/_routes')
    expect(page.text).to.include('/shop/reset/[masked]')
  })

  it('stops listening when the app closes, and never starts if the app does not', async () => {
    const { app } = await serveShop()
    expect(heard()).to.eql(CHANNELS)
    await app.close()
    await failureOf(serveShop({}, { database: 'nothing:' }))
    expect(heard()).to.eql([])
  })

  for (const options of [{ environment: 'production' }, { environment: 'test' }, { viewer: false }]) {
    it(`is absent with ${JSON.stringify(options)}`, async () => {
      const { request } = await serveShop({}, options)
      await request.get('/_routes').expect(404, 'Our own 404 page')
      await request.get('/fail').expect(500, 'Our own 500 page')
      await request.get('/unwritten').expect(500, 'Our own 500 page')
      expect(heard()).to.eql([])
    })
  }

  it('is not even loaded in production', async () => {
    const root = project({
      ...SHOP,
      'hooks.js': `import { writeSync } from 'node:fs'
        export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context))`,
      'main.js': `(await import('node:module')).register('./hooks.js', import.meta.url)
        const { createApp } = await import('waypost')
        await (await createApp({ environment: 'production', database: 'memory:', secretKey: '${SECRET_KEY}' })).close()`,
    })
    const { stdout } = await promisify(execFile)(process.execPath, ['main.js'], { cwd: root })
    expect(stdout.match(/(?<=dist\/inspect\/viewer\/).*/g)).to.have.members(['options.js', 'viewer.js'])
  }).timeout(60_000)

  it("runs in production behind the map's own guard, with no path of the server's", async () => {
    const { request, app, root } = await serve(
      {
        ...SHOP,
        'app/routes.js': `import { viewer } from 'waypost'\n${routesFile(`
          this.get('/loop')
          this.mount('/ops', viewer(), { before: (route) => route.request.get('x-admin') || route.reject(403) })`)}`,
      },
      { environment: 'production' },
    )
    const admin = { get: (path) => request.get(path).set({ 'X-Admin': '1', Host: 'shop.example' }) }
    expect((await pageAbout(admin, request.get('/loop'), '/ops')).text).to.include('items.get ×5')
    expect(await listed(admin, '/ops')).to.have.length(1)
    expect((await admin.get('/ops').expect(200)).text)
      .to.include('routes/loop.js')
      .and.not.include(root)
    await request.get('/ops/parts/requests').expect(403)
    await app.close()
    expect(heard()).to.eql([])
  })

  it("masks the names in the app's settings when it is mounted, too", async () => {
    const { request, app } = await serveShop({}, { environment: 'production', viewer: { mask: ['iban'] } })
    app.use('/ops', viewer(app, { mask: ['bic'] }))
    await request.get('/ops').expect(200)
    const { text } = await pageAbout(request, request.get('/?iban=s3cret1&bic=s3cret2'), '/ops')
    expect(text.match(/s3cret./g)).to.equal(null)
  })

  it("neither refuses nor overlooks the app's own pages below its prefix", async () => {
    const { request, app } = await serveShop()
    app.use('/admin', viewer(app))
    await request.get('/admin/items?admin=1').set('Host', 'shop.example').expect(200)
    const { text } = await pageAbout(request, request.get('/admin/items'), '/admin')
    expect(text).to.include('ended in the step requireAdmin')
  })

  it('can be mounted with use(), and closes with the app', async () => {
    const { request, app } = await serveShop({}, { environment: 'production' })
    app.use('/ops', viewer(app))
    await request.get('/ops').expect(200)
    expect((await pageAbout(request, request.get('/'), '/ops')).text).to.include('render home')
    await app.close()
    expect(heard()).to.eql([])
  })
})

for (const [version, express] of Object.entries({ 4: express4, 5: express5 })) {
  describe(`viewer(router) in Express ${version}`, () => {
    async function host(options) {
      const root = project({ ...SHOP, 'views/home.ejs': 'Home' })
      const router = map({ routesPath: join(root, 'app/routes') }, function () {
        this.get('/home')
        this.get('/reset/:token', 'reset')
      })
      const page = viewer(router, options)
      afterTest(() => page.close())
      const app = express()
        .set('env', 'development')
        .set('views', join(root, 'views'))
        .set('view engine', 'ejs')
      app.engine('ejs', ejs.renderFile).use('/tools/routes', page).use('/api', router)
      return {
        request: await listen(app.get('/api/own', (_request, response) => response.send('own'))),
        page,
      }
    }

    it('serves under any prefix, and learns where the router is', async () => {
      const { request, page } = await host()
      expect(textOf((await request.get('/tools/routes').expect(200)).text)).to.include(
        '/home home Direct view',
      )
      await request
        .get('/tools/routes/assets/main.js')
        .expect('Content-Type', /javascript/)
        .expect(200)
      await request.get('/api/own').expect(200)
      const { text } = await pageAbout(request, request.get('/api/home'), '/tools/routes')
      expect(text).to.include('GET /api/home').and.include('render home')
      expect(await listed(request, '/tools/routes')).to.have.length(1)
      expect((await request.get('/tools/routes/')).text).to.include('data-app-base="/api"')
      await page.close()
      expect(heard()).to.eql([])
    })

    it('takes the prefix as an option, and passes on what it does not have', async () => {
      const { request } = await host({ baseUrl: '/api' })
      expect((await request.get('/tools/routes')).text).to.include('data-app-base="/api"')
      await request.get('/tools/routes/nothing').expect(404)
      await request.post('/tools/routes').expect(404)
    })
  })
}

describe('viewer()', () => {
  it('says what is wrong with its arguments', () => {
    expect(() => viewer(express5.Router())).to.throw(/VIEWER_BAD_ARGUMENT.*map\(\)/)
    expect(() => viewer(undefined, { baseUrl: 'api' })).to.throw(/VIEWER_BAD_ARGUMENT.*baseUrl/)
  })
})
