import { join } from 'node:path'
import { expect } from 'chai'
import express from 'express'
import express4 from 'express4'
import { map } from 'waypost'
import { check } from '../../dist/inspect/check/check.js'
import { matchUrl } from '../../dist/inspect/match-url.js'
import { openApiDocument } from '../../dist/inspect/openapi/document.js'
import { routeRows } from '../../dist/inspect/route-rows.js'
import { subjectOf } from '../../dist/inspect/subject.js'
import { failureOf, keep, project, routeFile, serve } from '../support/app.js'
import { POST_MODEL, postRoutes } from '../support/inspect.js'

describe('the route table', () => {
  let subject, rows, release

  before(async () => {
    const { app } = await serve({
      'app/routes.js': postRoutes(`this.get('/', 'home')
        this.namespace('admin', { before: 'requireAdmin', use: function audit() {} }, (admin) => admin.resource('posts', { resource: Post }))
        this.redirect('/old', '/', 301); this.mount('/jobs', () => {}); this.get('/lost'); this.get('/files/*path', 'file')`),
      'app/models/post.js': POST_MODEL,
      'app/steps/require-admin.js': 'export default () => {}',
      'app/routes/admin/posts/show.js': `import { ShowRoute } from 'waypost'
        class Base extends ShowRoute { static before = [function loadUser() {}]; error() {} }
        export default class extends Base { afterModel = () => {}; scope(query) { return query } helper() {} }`,
      'app/routes/file.js': routeFile("templatePath = 'home'; location() {}"),
      'app/views/home.hbs': '',
      'app/views/admin/posts/show.hbs': '',
    })
    release = keep()
    subject = await subjectOf(app)
    rows = Object.fromEntries(routeRows(subject).map((row) => [row.id, row]))
  })

  after(() => release())

  it('says all about a route, as plain JSON', () => {
    expect(JSON.parse(JSON.stringify(rows))).to.eql(rows)
    expect(rows['GET /admin/posts/:id']).to.eql({
      id: 'GET /admin/posts/:id',
      method: 'GET',
      path: '/admin/posts/:id',
      name: 'admin/posts/show',
      kind: 'file',
      params: ['id'],
      formats: ['html', 'json'],
      namespace: 'admin',
      resource: 'admin/posts',
      action: 'show',
      model: 'Post',
      routeFile: 'app/routes/admin/posts/show.js',
      view: 'app/views/admin/posts/show.hbs',
      middleware: ['audit'],
      steps: ['requireAdmin', 'loadUser'],
      guards: ['requireAdmin', 'loadUser'],
      hooks: ['scope', 'afterModel', 'error'],
      redirect: null,
      declaredAt: { file: 'app/routes.js', line: 4 },
    })
  })

  it('tells the kinds of route apart', () => {
    expect(rows['GET /']).to.include({ kind: 'view', view: 'app/views/home.hbs', routeFile: null })
    expect(rows['POST /admin/posts']).to.deep.include({ kind: 'default', hooks: [] })
    expect(rows['GET /old']).to.deep.include({ kind: 'redirect', redirect: { to: '/', status: 301 } })
    expect(rows['ALL /jobs'].kind).to.equal('mount')
    expect(rows['GET /lost'].kind).to.equal('missing')
    expect(rows['GET /files/*path']).to.deep.include({ view: 'app/views/home.hbs', hooks: [] })
  })

  it('matches a URL as a request would be', () => {
    expect(matchUrl(subject, 'get', 'http://localhost:3000/admin/posts/a%20b.json?x=1#top')).to.deep.include({
      status: 200,
      route: 'GET /admin/posts/:id',
      params: { id: 'a b' },
      format: 'json',
    })
    expect(matchUrl(subject, 'HEAD', '/admin/posts/new').route).to.equal('GET /admin/posts/new')
    expect(matchUrl(subject, 'POST', '/jobs/1/retry').route).to.equal('ALL /jobs')
  })

  it('gives the other verbs of a path, and refuses a URL that cannot be decoded', () => {
    expect(matchUrl(subject, 'DELETE', '/admin/posts')).to.deep.include({
      status: 405,
      allowed: ['GET', 'HEAD', 'POST', 'OPTIONS'],
      nearest: ['GET /admin/posts', 'POST /admin/posts'],
    })
    expect(matchUrl(subject, 'GET', '/files/%E0')).to.include({ status: 400, route: null })
  })

  it('suggests the nearest routes, and none for a path like no other', () => {
    const nearest = (verb, path) => matchUrl(subject, verb, path).nearest
    expect(nearest('GET', '/admin/psots/1/edit')[0]).to.equal('GET /admin/posts/:id/edit')
    expect(nearest('DELETE', '/posts/1')[0]).to.equal('DELETE /admin/posts/:id')
    expect(nearest('GET', '/file/a/b/c')[0]).to.equal('GET /files/*path')
    expect(nearest('GET', '/wp-login.php')).to.eql([])
  })

  for (const [version, createHost] of [
    [5, express],
    [4, express4],
  ]) {
    it(`reads a map() router with the views of its Express ${version} app`, async () => {
      const root = project({
        'routes/items/show.js': routeFile('model() {}'),
        'routes/stray.js': routeFile(''),
        'pages/about.ejs': '',
        'pages/of-the-host.ejs': '',
      })
      const host = createHost().set('views', join(root, 'pages')).set('view engine', 'ejs')
      const router = map({ routesPath: join(root, 'routes') }, function () {
        this.get('/about')
        this.get('/lost')
        this.resource('items', { only: 'show' })
      })
      const guest = await subjectOf(router, host)
      expect(routeRows(guest).map(({ kind }) => kind)).to.eql(['view', 'missing', 'file'])
      expect(routeRows(guest)[0].view).to.match(/pages\/about\.ejs$/)
      expect(matchUrl(guest, 'GET', '/ITEMS/1').route).to.equal('GET /items/:id')
      expect(openApiDocument(guest).paths).to.have.keys('/items/{id}')
      const findings = await check(guest)
      expect(findings.map(({ severity, code }) => `${severity} ${code}`)).to.eql([
        'error ROUTE_MISSING',
        'warning CHECK_UNREACHED_ROUTE_FILE',
      ])
      expect(findings[0].message).to.include('pages/lost.ejs')
    })
  }

  it('refuses what is neither an app nor a router of Waypost', async () => {
    expect((await failureOf(subjectOf(express.Router()))).code).to.equal('INSPECT_BAD_TARGET')
  })
})
