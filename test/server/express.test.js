import { expect } from 'chai'
import compression from 'compression'
import cors from 'cors'
import express from 'express'
import express4 from 'express4'
import morgan from 'morgan'
import supertest from 'supertest'
import { eventually, listen, routeFile, routesFile, serve } from '../support/app.js'

const FILES = {
  'app/routes.js': routesFile(`
    this.get('/long')
    this.get('/page')
    this.get('/away')
    this.redirect('/old', '/page')`),
  'app/routes/long.js': routeFile("model() { return { text: 'x'.repeat(5000) } }"),
  'app/routes/away.js': routeFile("enter() { this.redirect(this.pathTo('page')) }"),
  'app/views/page.hbs': '{{pathTo "long"}} {{assetPath "site.css"}} {{@locals.user}}',
  'app/public/site.css': 'a{}'.repeat(1000),
}

describe('an app, as Express', () => {
  for (const way of ['the setting', 'app.use']) {
    it(`runs compression, cors and morgan from ${way}`, async () => {
      const lines = []
      const use = [morgan('tiny', { stream: { write: (line) => lines.push(line) } }), cors(), compression()]
      const { app, request } = await serve(FILES, way === 'app.use' ? {} : { use })
      if (way === 'app.use') app.use(use)
      const { body, headers } = await request
        .get('/long')
        .expect('Content-Encoding', 'gzip')
        .expect('Access-Control-Allow-Origin', '*')
      expect(body.text).to.have.length(5000)
      expect(headers.vary).to.equal('Accept, Accept-Encoding')
      await request.get('/site.css').expect('Content-Encoding', 'gzip')
      await request.options('/long').expect(204).expect('Access-Control-Allow-Methods', /PATCH/)
      await eventually(() => lines.length === 3)
      expect(lines[0]).to.match(/^GET \/long 200 /)
    })
  }

  it('takes routes, locals and failures from ordinary handlers', async () => {
    const { app, request } = await serve(FILES)
    app.use((_request, response, next) => ((response.locals.user = 'ann'), next()))
    app.get('/extra/:id', (request, response) => response.json(request.params))
    app.get('/throws', async () => Promise.reject(new Error('lost')))
    app.post('/passes', (_request, _response, next) => next())
    await request.get('/extra/1').expect({ id: '1' })
    await request.get('/page').expect(/ ann$/)
    await request
      .get('/throws')
      .accept('json')
      .expect(500)
      .expect('Content-Type', /problem/)
    await request.post('/passes').expect(404)
  })

  it("works on a server that is not its own, such as supertest's", async () => {
    await supertest((await serve(FILES)).app)
      .get('/page')
      .expect(200)
  })

  for (const [version, host] of [
    [4, express4],
    [5, express],
  ]) {
    it(`carries its prefix when mounted in Express ${version}, and leaves the rest to its parent`, async () => {
      const { app } = await serve(FILES)
      const request = await listen(
        host()
          .use('/admin', app)
          .get('/admin/own', (_request, response) => response.send('own')),
      )
      const [link, asset] = (await request.get('/admin/page').expect(200)).text.split(' ')
      expect(link).to.equal('/admin/long')
      await request
        .get(asset.replaceAll('&#x3D;', '='))
        .expect(200)
        .expect('Cache-Control', /immutable/)
      for (const path of ['/admin/away', '/admin/old'])
        await request.get(path).expect('Location', '/admin/page')
      expect((await request.get('/admin/own').expect('own')).headers).not.to.have.property(
        'content-security-policy',
      )
    })
  }

  it('mounts handlers in the map, behind the steps of their scope', async () => {
    globalThis.mounted = express().get('/where/:id', (request, response) =>
      response.json([request.baseUrl, request.url, request.params.id]),
    )
    const { request } = await serve({
      'app/routes.js': routesFile(`
        this.namespace('admin', { before: (route) => route.query().key || route.reject(401) }, (admin) => {
          admin.mount('/tools', mounted)
          admin.get('/tools/own', 'page')
        })
        this.post('/*rest', 'page')`),
      'app/views/admin/page.hbs': 'own',
      'app/views/page.hbs': 'catch-all',
    })
    await request.get('/admin/tools/where/1').expect(401)
    await request.get('/admin/tools/where/a%20b?key=1').expect(['/admin/tools', '/where/a%20b?key=1', 'a b'])
    await request.get('/admin/tools/own?key=1').expect('own')
    await request.post('/admin/tools/else?key=1').expect(404)
    await request.post('/admin/toolshed').expect('catch-all')
  })

  it('sends ETags on dynamic responses only when asked to', async () => {
    expect((await (await serve(FILES)).request.get('/long')).headers).not.to.have.property('etag')
    const { request } = await serve(FILES, { etag: true })
    const { headers } = await request.get('/long')
    await request.get('/long').set('If-None-Match', headers.etag).expect(304)
  })
})
