import { execFile } from 'node:child_process'
import { Agent } from 'node:http'
import { join } from 'node:path'
import { inherits, promisify } from 'node:util'
import { expect } from 'chai'
import ejs from 'ejs'
import express5 from 'express'
import express4 from 'express4'
import { map, Route, routeGenerator } from 'waypost'
import { afterTest, failureOf, listen, project } from '../support/app.js'

const FILES = {
  'package.json': '{}',
  'app/routes/users/show.js': `
    var Route = require('waypost').Route
    module.exports = Route.extend({
      enter: function () { if (this.query().deny) this.reject(401, 'Unauthorized') },
      beforeModel: function () {
        this.wanted = this.param('id')
        return new Promise(function (resolve) { setTimeout(resolve, 20) })
      },
      model: function () { return this.resource.findById(this.wanted) },
      afterModel: function (user) { if (!user) this.reject(404, 'Not found') },
      responseData: function (user) { return { user: user, asked: this.request.params.id } },
    })`,
  'app/routes/users/create.js': `
    var Route = require('waypost').Route
    function CreateRoute() { Route.apply(this, arguments) }
    require('util').inherits(CreateRoute, Route)
    CreateRoute.prototype.templatePath = 'users/show'
    CreateRoute.prototype.model = function () { return { user: { name: this.param('name') } } }
    module.exports = CreateRoute`,
  'app/routes/guarded.js': `
    module.exports = require('waypost').Route.extend({
      enter: function () { this.response.status(401).render('pages/about') },
      model: function () { this.request.app.set('leaked', true) },
    })`,
  'app/views/users/show.ejs': '<%= site %>: <%= user.name %>',
  'app/views/pages/about.ejs': 'About',
  'app/views/broken.ejs': '<%= missing.name %>',
}

const User = {
  findById: (id) =>
    new Promise((resolve) => setTimeout(resolve, id % 20, id === '0' ? null : { name: `user ${id}` })),
}

function silenceConsole() {
  const { error } = console
  const lines = []
  console.error = (...parts) => lines.push(parts.join(' '))
  afterTest(() => (console.error = error))
  return lines
}

for (const [version, express] of [
  [4, express4],
  [5, express5],
]) {
  describe(`a project-router app on Express ${version}`, () => {
    async function start(files = {}, prefix = '/') {
      const root = project({ ...FILES, ...files })
      const router = map({ routesPath: join(root, 'app/routes') }, function () {
        this.get('pages/about', 'pages/about')
        this.resource('users', { resource: User, only: ['show', 'create'] })
        for (const path of ['/guarded', '/broken', '/nothing']) this.get(path)
        this.route({ method: 'get', routePath: '/info', filePath: 'pages/about' })
      })
      const app = express()
        .engine('ejs', ejs.renderFile)
        .set('view engine', 'ejs')
        .set('views', join(root, 'app/views'))
        .set('env', 'test')
      app.locals.site = 'Host'
      app.use(express.json()).use(prefix, router)
      return { app, router, request: await listen(app) }
    }

    it("renders with the host's engine, locals and settings", async () => {
      const { app, request } = await start()
      await request.get('/users/1').expect(200, 'Host: user 1').expect('ETag', /./)
      await request.post('/users').send({ name: '<b>' }).expect(200, 'Host: &lt;b&gt;')
      for (const path of ['/pages/about', '/info', '/Pages/About/'])
        await request.get(path).expect(200, 'About')
      app.set('json spaces', 1)
      await request
        .get('/users/1')
        .accept('json')
        .expect(/^{\n "user"/)
    })

    it('rejects, and stops when a hook renders by itself', async () => {
      const { app, request } = await start()
      await request.get('/users/1?deny=1').expect(401, /Unauthorized/)
      await request.get('/users/0').expect(404, /Not found/)
      await request.get('/guarded').expect(401, 'About')
      expect(app.get('leaked')).to.equal(undefined)
    })

    it('gives each of 500 concurrent requests its own answer', async () => {
      const { request } = await start()
      const agent = new Agent()
      const ids = Array.from({ length: 500 }, (_, index) => String(index + 1))
      const answers = await Promise.all(ids.map((id) => request.get(`/users/${id}.json`).agent(agent)))
      expect(answers.map(({ body }) => body)).to.eql(
        ids.map((id) => ({ user: { name: `user ${id}` }, asked: id })),
      )
    })

    it('passes on what it does not match, and corrects the 404 for a wrong verb', async () => {
      const { app, request } = await start()
      app.get('/host', (_request, response) => response.send('host'))
      app.put('/users/:id', (_request, response) => response.status(404).send('no such user'))
      await request.get('/host').expect(200, 'host')
      await request.get('/unknown').expect(404, /Cannot GET/)
      await request.put('/users/1').expect(404, 'no such user')
      await request.delete('/users/1').expect(405).expect('Allow', 'GET, HEAD, OPTIONS')
      await request.options('/users').expect(204).expect('Allow', 'POST, OPTIONS')
    })

    it('carries the prefix and the parameters of its mount', async () => {
      const nothing =
        "module.exports = require('waypost').Route.extend({ model() { return [this.param('team'), this.pathTo('users/show', { id: 1 })] } })"
      const { request, router } = await start({ 'app/routes/nothing.js': nothing }, '/teams/:team')
      await request.get('/teams/red/nothing').expect(['red', '/teams/red/users/1'])
      expect(router.pathTo('users/show', { id: 1 })).to.equal('/users/1')
    })

    it('answers 500 for a view that fails or is missing', async () => {
      const logged = silenceConsole()
      const { request } = await start()
      await request.get('/broken').expect(500, /missing is not defined/)
      await request.get('/nothing').expect(500, /routes\/nothing.ts or .*views\/nothing.ejs/)
      expect(logged).to.have.length(2)
    })

    it('reports a Route file that does not load, and serves the others', async () => {
      const logged = silenceConsole()
      const { request, router } = await start({ 'app/routes/pages/about.js': "require('./pages/about')" })
      expect((await failureOf(router.ready)).code).to.equal('FILE_LOAD_FAILED')
      await request.get('/pages/about').expect(500)
      await request.get('/users/1').expect(200)
      expect(logged[0]).to.include('pages/about.js:1')
    })

    it('finds the file `nothing` at nothing/index.js, as require does', async () => {
      const source = FILES['app/routes/guarded.js']
      const { request } = await start({ 'app/routes/nothing/index.js': source })
      await request.get('/nothing').expect(401)
    })

    it("gives the view the fields that a document inherits from its ORM's prototype", async () => {
      const { request } = await start({
        'app/routes/nothing.js': `module.exports = require('waypost').Route.extend({
          model: function () { return Object.create({ get name() { return 'Ann' } }) },
        })`,
        'app/views/nothing.ejs': '<%= name %>',
      })
      await request.get('/nothing').expect(200, 'Ann')
    })

    it("takes a redirect's status after its URL, as Express 4 does", async () => {
      const { request } = await start({
        'app/routes/nothing.js': `module.exports = require('waypost').Route.extend({
          enter: function () { this.redirect('/info', 301) },
        })`,
      })
      await request.get('/nothing').expect(301).expect('Location', '/info')
    })

    it('runs a Route by handle(), with no map', async () => {
      const Class = Route.extend(
        {
          model() {
            return { id: this.param('id') }
          },
        },
        { before: [(route) => (route.state.out.step = true)] },
      )
      const request = await listen(
        express().get('/:id', (request, response) => new Class().handle(request, response)),
      )
      await request.get('/7').expect(200, { id: '7', step: true })
    })
  })
}

describe("project-router's other calls", () => {
  it('asks routeGenerator for the class of a route with no file', async () => {
    const asked = []
    routeGenerator(
      (options) => asked.push(options) && Route.extend({ model: () => ({ generated: options.action }) }),
    )
    const router = map({ routesPath: project({}), namespace: 'v1' }, (top) =>
      top.resource('users', { only: 'index', resource: User }),
    )
    routeGenerator(undefined)
    await (await listen(express5().use(router))).get('/v1/users').expect({ generated: 'index' })
    expect(asked).to.eql([
      {
        method: 'get',
        routePath: '/v1/users',
        filePath: 'users/index',
        action: 'index',
        resource: User,
        resourceName: 'users',
      },
    ])
  })

  it('lets extend, util.inherits and class syntax build on each other', () => {
    const First = Route.extend(
      {
        constructor: function () {
          Route.call(this)
          this.first = true
        },
      },
      { shared: 1 },
    )
    const Second = First.extend({
      get double() {
        return this.first && 2
      },
    })
    function Third() {
      Second.call(this)
    }
    inherits(Third, Second)
    class Fourth extends Third {
      fourth = true
    }
    const route = new (Route.extend.call(Fourth))()
    expect(route).to.be.instanceOf(Route).and.include({ first: true, double: 2, fourth: true })
    expect([Second.shared, Second.__super__]).to.eql([1, First.prototype])
  })

  it('stops the boot for an unknown step, but not for a broken file, when nobody awaits ready', async () => {
    const boot = (options) => {
      const source = `require('waypost').map(function () { this.get('/page', ${options}) })`
      const files = { 'package.json': '{}', 'server.js': source, 'app/routes/broken.js': '(' }
      return promisify(execFile)(process.execPath, ['server.js'], { cwd: project(files) })
    }
    const [failed, { stderr }] = await Promise.all([
      failureOf(boot("{ before: 'nobody' }")),
      boot("'broken'"),
    ])
    expect(failed.stderr).to.match(/STEP_UNKNOWN.*server\.js:1/)
    expect(stderr).to.include('broken.js')
  })

  it('runs as a CommonJS program, from app/routes in the working directory', async () => {
    const main = `
      var router = require('waypost').map(function () { this.resource('users', { resource: { findById: String } }) })
      router.ready.then(function () { console.log(router.routes.length, require('./app/routes/users/show').prototype instanceof require('waypost').Route) })`
    const cwd = project({ ...FILES, 'main.js': main })
    expect(await promisify(execFile)(process.execPath, ['main.js'], { cwd })).to.eql({
      stdout: '8 true\n',
      stderr: '',
    })
  })
})
