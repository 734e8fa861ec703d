import { once } from 'node:events'
import { rmSync, symlinkSync } from 'node:fs'
import { request as send } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect } from 'chai'
import express from 'express'
import { staticFiles } from '../../dist/http/static-files.js'
import { Assets } from '../../dist/views/assets.js'
import { appFolder } from '../views/view-folder.js'

const FILES = {
  'config.ts': 'secret',
  'public-not/key': 'secret',
  'public/.env': 'secret',
  'public/.git/config': 'secret',
  'public/css/.well-known/x': 'secret',
  'public/.well-known/security.txt': 'contact',
  'public/css/site.css': 'body{}',
  'public/100% é #1.txt': 'odd',
}

for (const cache of [true, false]) {
  describe(`static files in ${cache ? 'production' : 'development'}`, () => {
    let app, assets, server

    beforeEach(async () => {
      app = appFolder(FILES)
      symlinkSync(app.path('config.ts'), app.path('public/out.txt'))
      symlinkSync(app.path('public-not'), app.path('public/sibling'))
      symlinkSync(app.path('public/.env'), app.path('public/env'))
      symlinkSync(app.path('public/css'), app.path('public/styles'))
      symlinkSync(app.path('public'), app.path('public/css/loop'))
      symlinkSync(app.path('public/nowhere'), app.path('public/dangling'))
      assets = new Assets(app.path('public'), { cache })
      const host = express().set('etag', false).use(staticFiles(assets)).use('/admin', staticFiles(assets))
      server = host.use((_request, response) => response.status(404).end('passed on')).listen(0, '127.0.0.1')
      await once(server, 'listening')
    })
    afterEach((done) => void server.close(done))

    // Sends the path exactly as written, which fetch would not.
    async function get(path, options = {}) {
      const request = send({ host: '127.0.0.1', port: server.address().port, path, agent: false, ...options })
      const [response] = await once(request.end(), 'response')
      return { status: response.statusCode, headers: response.headers, body: await text(response) }
    }

    it('serves files with their type, under a mount and through links that stay inside', async () => {
      for (const path of ['/css/site.css', '/admin/css/site.css', '/styles/site.css']) {
        const { body, headers } = await get(path)
        expect([body, headers['content-type']], path).to.eql(['body{}', 'text/css; charset=utf-8'])
      }
      expect((await get('/.well-known/security.txt')).body).to.equal('contact')
      expect((await get(assets.pathTo('100% é #1.txt'))).body).to.equal('odd')
    })

    it('allows long caching only for the current version', async () => {
      const link = assets.pathTo('css/site.css')
      const caching = async (path) => (await get(path)).headers['cache-control']
      expect(await caching(link)).to.equal('public, max-age=31536000, immutable')
      expect(await caching('/css/site.css')).to.contain('max-age=0')
      expect(await caching('/css/site.css?v=000000000000')).to.contain('max-age=0')
      app.write('public/css/site.css', 'changed')
      expect(await caching(link)).to.contain('max-age=0')
      expect(await caching(assets.pathTo('css/site.css'))).to.contain('immutable')
    })

    it('answers HEAD, conditional and range requests', async () => {
      const head = await get('/css/site.css', { method: 'HEAD' })
      expect([head.body, head.headers['content-length']]).to.eql(['', '6'])
      const asking = (headers) => get(assets.pathTo('css/site.css'), { headers })
      expect((await asking({ 'if-none-match': head.headers.etag })).status).to.equal(304)
      expect(await asking({ range: 'bytes=0-3' })).to.include({ status: 206, body: 'body' })
      expect((await asking({ 'if-match': '"other"' })).status).to.equal(412)
      const beyond = await asking({ range: 'bytes=99-' })
      expect([beyond.status, beyond.headers['content-range']]).to.eql([416, 'bytes */6'])
      expect(beyond.headers).not.to.have.property('cache-control')
    })

    it('passes on whatever is not a visible file inside the folder', async () => {
      const paths = `/ /css /css/ /css/site.css/ //css/site.css /css%2fsite.css /missing /dangling /.env /%2eenv
        /.git/config /css/.well-known/x /.well-known/../.env /../config.ts /%2e%2e/config.ts /..%2fconfig.ts
        /%252e%252e/config.ts /css/..%5c..%5cconfig.ts /css/../../config.ts /../public-not/key /out.txt /env
        /sibling/key /css/site.css%00 /%E0%A4 /${'a'.repeat(5000)} /${encodeURI(app.path('config.ts'))}`
      for (const path of paths.split(/\s+/)) expect((await get(path)).body, path).to.equal('passed on')
      expect((await get('/css/site.css', { method: 'POST' })).body).to.equal('passed on')
    })

    it('passes on a file that was removed, or turned into a link out, after the start', async () => {
      rmSync(app.path('public/css/site.css'))
      expect((await get('/css/site.css')).body).to.equal('passed on')
      symlinkSync(app.path('config.ts'), app.path('public/css/site.css'))
      expect((await get('/css/site.css')).body).to.equal('passed on')
    })

    it(`${cache ? 'does not serve' : 'serves'} a file added after the start`, async () => {
      app.write('public/new.txt', 'new')
      expect((await get('/new.txt')).body).to.equal(cache ? 'passed on' : 'new')
    })
  })
}
