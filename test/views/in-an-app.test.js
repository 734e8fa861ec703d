import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import express from 'express'
import { failureOf, listen, routeFile, routesFile, serve, writeFiles } from '../support/app.js'

const DEVELOPMENT = { environment: 'development' }
const PRODUCTION = { environment: 'production' }

const onePage = (view, model = '{}') => ({
  'app/routes.js': routesFile(`this.get('/', 'home', { as: 'home' })
    this.resource('posts', function () { this.resource('comments') })`),
  'app/routes/home.js': routeFile(`model() { return ${model} }`),
  'app/views/home.hbs': view,
})

describe('views in an app', () => {
  it('takes the layout from the Route, the route or the namespace, and never from the request', async () => {
    const pages = ['home', 'bare', 'admin/list', 'admin/print', 'echo']
    const { request } = await serve({
      'app/routes.js': routesFile(`this.get('/home')
        this.get('/bare', 'bare', { layout: false })
        this.get('/echo')
        this.namespace('admin', { layout: 'admin' }, (admin) => { admin.get('/list'); admin.get('/print') })`),
      'app/routes/admin/print.js': routeFile('layout = false'),
      'app/routes/echo.js': routeFile('model() { return this.query() }'),
      'app/views/layouts/application.hbs': 'app({{yield}})',
      'app/views/layouts/admin.hbs': 'admin({{yield}})',
      ...Object.fromEntries(pages.map((name) => [`app/views/${name}.hbs`, 'x{{layout}}'])),
    })
    await request.get('/home').expect('content-type', 'text/html; charset=utf-8').expect('app(x)')
    await request.get('/bare').expect('x')
    await request.get('/admin/list').expect('admin(x)')
    await request.get('/admin/print').expect('x')
    await request.get('/echo?layout=admin&settings[views]=/').expect('app(xadmin)')
  })

  it("links from records, ids and arguments, and keeps a record's other fields out of the URL", async () => {
    const links = {
      '"posts/show" post': '/posts/7',
      '"posts/show" 0': '/posts/0',
      '"posts/show" id="a/b"': '/posts/a%2Fb',
      '"posts/show" post tab="a&b" page=2 none=missing': '/posts/7?tab=a%26b&page=2',
      '"posts/comments/index" post': '/posts/7/comments',
      '"posts/comments/edit" comment': '/posts/8/comments/3/edit',
      '"posts/comments/edit" comment postId=post.id': '/posts/7/comments/3/edit',
    }
    const view = Object.keys(links).map((args) => `{{{pathTo ${args}}}}`)
    const model = `{ post: { id: 7, secret: 'x' }, comment: { id: 3, postId: 8 } }`
    const { request } = await serve(onePage(view.join(' '), model))
    expect((await request.get('/')).text.split(' ')).to.eql(Object.values(links))
  })

  it('puts the mount prefix on links and assets, and serves those assets', async () => {
    const view = '{{{assetPath "site.css"}}} {{pathTo "posts/index"}} {{@url}} {{isCurrent (pathTo "home")}}'
    const { app } = await serve({ ...onePage(view), 'app/public/site.css': 'p{}' }, PRODUCTION)
    const request = await listen(express().use('/admin', app))
    const [asset, ...rest] = (await request.get('/admin/?a')).text.split(' ')
    expect(rest).to.eql(['/admin/posts', '/admin/?a', 'true'])
    expect(asset).to.match(/^\/admin\/site\.css\?v=/)
    await request
      .get(asset)
      .expect(200, 'p{}')
      .expect('cache-control', /immutable/)
      .expect('x-content-type-options', 'nosniff')
  })

  it('gives views and typed helpers the locals of their own request', async () => {
    const { app, request } = await serve({
      ...onePage('{{@locals.site}} {{greet "<"}}', 'new Promise((resolve) => setImmediate(resolve, {}))'),
      'app/helpers/greet.ts': `import { html, type HelperOptions } from 'waypost'
        export default (mark: string, { scope }: HelperOptions) => html\`<b>\${mark}\${scope.locals.user}</b>\``,
    })
    app.locals.site = 'Blog'
    app.use((request, response, next) => {
      response.locals.user = request.get('x-user')
      next()
    })
    const visit = (user) => request.get('/').set('x-user', user).expect(`Blog <b>&lt;${user}</b>`)
    await Promise.all(Array.from({ length: 20 }, (_, index) => visit(`user${index}`)))
  })

  it('sends ASCII, Latin-1 and wider text whole, as UTF-8', async () => {
    const { request } = await serve(onePage('{{text}}', 'this.query()'))
    for (const text of ['plain', 'café', '日本 😀']) {
      await request
        .get('/')
        .query({ text })
        .expect('content-length', String(Buffer.byteLength(text)))
        .expect(text)
    }
  })

  it('shows a changed layout on the next request in development', async () => {
    const { request, root } = await serve(onePage('x'), DEVELOPMENT)
    await request.get('/').expect('x')
    writeFiles(root, { 'app/views/layouts/application.hbs': '[{{yield}}]' })
    await request.get('/').expect('[x]')
    rmSync(join(root, 'app/views/layouts/application.hbs'))
    await request.get('/').expect('x')
  })

  it('stops a production boot at a syntax error, and shows its place in development', async () => {
    const files = onePage('\n{{#if a}}\n')
    expect((await failureOf(serve(files, PRODUCTION))).message).to.match(/^VIEW_SYNTAX_ERROR .*home\.hbs:2 /)
    const { request } = await serve(files, DEVELOPMENT)
    await request.get('/').expect(500, /home\.hbs:2/)
  })

  it("logs a wrong route name with the view's line, and tells a visitor nothing of it", async () => {
    const { request, logs } = await serve(onePage('\n\n{{pathTo "posts/indx"}}'), PRODUCTION)
    expect((await request.get('/').expect(500)).text).not.to.match(/indx|home\.hbs/)
    expect(JSON.stringify(logs)).to.match(/LINK_UNKNOWN_ROUTE [^ ]*home\.hbs:3/)
  })

  it('still answers when the layout of the error page is broken too', async () => {
    const files = {
      ...onePage('x'),
      'app/views/layouts/application.hbs': '{{> gone}}',
      'app/views/errors/500.hbs': 'Sorry',
    }
    const { request } = await serve(files, PRODUCTION)
    await request.get('/').expect(500)
  })

  it('points out data that nothing waited for, in development', async () => {
    const { request } = await serve(
      onePage('{{#each posts}}x{{/each}}', '{ posts: Promise.resolve([1]) }'),
      DEVELOPMENT,
    )
    await request.get('/').expect(500, /VIEW_DATA_NOT_AWAITED[^]*hash\(/)
  })
})
