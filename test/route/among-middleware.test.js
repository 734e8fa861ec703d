import { once } from 'node:events'
import { get } from 'node:http'
import { expect } from 'chai'
import express5 from 'express'
import express4 from 'express4'
import { map, Route } from 'waypost'
import { blog } from '../crud/blog.js'
import { listen, project, routeFile, routesFile, serve } from '../support/app.js'
import { serveRoute } from '../support/route.js'

const refuse = (_request, response) => response.sendStatus(401)
const data = routeFile('model() { return { secret: 1 } }')
const ROUTES = Object.fromEntries(
  ['index', 'show', 'destroy'].map((action) => [`app/routes/users/${action}.js`, data]),
)

/** Each serves `resource('users')` behind whatever `guard` adds to an Express app, at the prefix it is given. */
const HOSTS = {
  async createApp(guard) {
    const { app } = await serve({ ...ROUTES, 'app/routes.js': routesFile("this.resource('users')") })
    guard(app, '')
    return { request: await listen(app), prefix: '' }
  },
  async 'a mounted createApp'(guard) {
    const { app } = await serve({ ...ROUTES, 'app/routes.js': routesFile("this.resource('users')") })
    const parent = express5()
    guard(parent, '/api')
    return { request: await listen(parent.use('/api', app)), prefix: '/api' }
  },
}
for (const [version, express] of Object.entries({ 4: express4, 5: express5 })) {
  async function users() {
    const router = map({ routesPath: `${project(ROUTES)}/app/routes` }, (top) => top.resource('users'))
    await router.ready
    return router
  }
  const form = () => express.urlencoded({ extended: false })
  HOSTS[`map() in Express ${version}`] = async (guard) => {
    const app = express().use(form())
    guard(app, '/api')
    // What comes after the map guards nothing.
    app.use('/api', await users()).use('/api/users', refuse)
    return { request: await listen(app), prefix: '/api' }
  }
  HOSTS[`map() in a router of a sub-app of Express ${version}`] = async (guard) => {
    const router = express.Router().use(form())
    guard(router, '')
    const app = express().use('/api', express().use('/v1', router.use(await users())))
    return { request: await listen(app), prefix: '/api/v1' }
  }
}

describe('a map among Express middleware', () => {
  for (const [name, host] of Object.entries(HOSTS)) {
    it(`lets no other spelling of a path get round the guard on it, under ${name}`, async () => {
      const { request, prefix } = await host((app, prefix) => app.use(`${prefix}/users`, refuse))
      await request.get(`${prefix}/users`).expect(401)
      await request.get(`${prefix}/users/1.json`).expect(401)
      await request.get(`${prefix}/%75sers`).expect(404)
      await request.get(`${prefix}/user%73/1`).expect(404)
      const { body } = await request.get(`${prefix}/users.json`).expect(403)
      expect(body.code).to.equal('REQUEST_SKIPS_MIDDLEWARE')
    })

    it(`takes no request target that Express reads otherwise, under ${name}`, async () => {
      const { request, prefix } = await host((app, prefix) => app.use(`${prefix}/users`, refuse))
      const statusOf = async (path) => {
        const [response] = await once(get(request.url, { path, agent: false }), 'response')
        return response.resume().statusCode
      }
      expect(await statusOf(`http://example.test${prefix}/users`)).to.equal(401)
      const path = `${prefix}/users`
      for (const target of [`*${path.slice(1)}`, `http://example.test;x${path}`])
        expect(await statusOf(target), target).to.be.oneOf([400, 404])
    })

    it(`lets no _method get round the guard on a verb, under ${name}`, async () => {
      const { request, prefix } = await host((app, prefix) => app.delete(`${prefix}/users/:id`, refuse))
      await request.delete(`${prefix}/users/1`).expect(401)
      await request.post(`${prefix}/users/1`).send('_method=DELETE').expect(403)
      await request.get(`${prefix}/users.json`).expect(200, { secret: 1 })
    })

    it(`takes a suffix and a _method that skip nothing, under ${name}`, async () => {
      const { request, prefix } = await host((app, prefix) => app.use(`${prefix}/other`, refuse))
      await request.get(`${prefix}/users.json`).expect(200, { secret: 1 })
      await request.get(`${prefix}/users/%31`).expect(200, { secret: 1 })
      await request.post(`${prefix}/users/1`).send('_method=DELETE').expect(200, { secret: 1 })
    })
  }

  it('shows a refused form on no page whose middleware has not run', async () => {
    const nested = `this.resource('posts', { resource: Post }, (posts) => posts.resource('comments', { resource: Comment }))`
    const { app, browser, Post } = await blog(nested, { 'app/views/posts/show.hbs': '{{post.title}}' })
    await Post.insert({ title: 'Private' })
    const send = () => browser.post('/posts/1/comments', { form: { text: '' } })
    expect(await send()).to.include({ status: 422, text: 'Private' })
    app.get('/posts/:id', refuse)
    expect((await send()).status).to.equal(403)
  })

  it('answers from a second map what a mount of the first has passed on', async () => {
    const routesPath = `${project(ROUTES)}/app/routes`
    const first = map({ routesPath }, (top) => top.mount('/', (_request, _response, next) => next()))
    const second = map({ routesPath }, (top) => top.resource('users'))
    const request = await listen(express5().use(first, second))
    await request.get('/users').timeout(5000).expect(200, { secret: 1 })
  })

  for (const signal of ['route', 'router']) {
    it(`passes a request on at next('${signal}')`, async () => {
      const use = (_request, _response, next) => next(signal)
      const { request } = await serveRoute(class extends Route {}, { route: { use } })
      await request.get('/items/1').expect(404)
    })
  }

  it('times out a mounted Express app that never answers', async () => {
    globalThis.silent = express5().use(() => {})
    const files = { 'app/routes.js': routesFile("this.mount('/silent', silent)") }
    const { request, logs } = await serve(files, { timeLimit: 20 })
    await request.get('/silent').timeout(5000).expect(503)
    expect(logs.map(({ msg }) => msg)).to.include('Request failed')
  })

  it("gives the error page of a mount that throws the app's own links", async () => {
    const { request } = await serve({
      'app/routes.js': routesFile(`this.get('/', 'home')
        this.mount('/now', () => { throw new Error('no') })
        this.mount('/later', async () => { throw new Error('no') })`),
      'app/views/errors/500.hbs': '{{pathTo "home"}}',
    })
    await request.get('/now').expect(500, '/')
    await request.get('/later').expect(500, '/')
  })

  it("leaves a failure of the parent app's own page to the parent", async () => {
    const { app } = await serve({ 'app/routes.js': routesFile('') })
    const parent = express5().use(app)
    parent.get('/file', (_request, response) => response.sendFile('/no/such/file'))
    // eslint-disable-next-line no-unused-vars -- Express knows an error handler by its four parameters
    parent.use((_error, _request, response, _next) => response.status(418).end())
    await (await listen(parent)).get('/file').expect(418)
  })

  it('prefixes a redirect to a literal path of its own map', async () => {
    const { app } = await serve({
      'app/routes.js': routesFile("this.get('/', 'home'); this.get('/posts'); this.get('/go')"),
      'app/routes/go.js': routeFile("enter() { this.redirect(this.param('to') ?? this.pathTo('posts')) }"),
    })
    const request = await listen(express5().use('/admin', app))
    await request.get('/admin/go').expect('Location', '/admin/posts')
    const targets = {
      '/posts?page=2#top': '/admin/posts?page=2#top',
      '/': '/admin/',
      '/login': '/login',
      '/100%': '/100%25',
      '//example.com/posts': '//example.com/posts',
    }
    for (const [to, location] of Object.entries(targets))
      await request.get('/admin/go').query({ to }).expect('Location', location)
  })
})
