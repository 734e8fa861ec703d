import { expect } from 'chai'
import { check } from '../../dist/inspect/check/check.js'
import { routeFile, routesFile } from '../support/app.js'
import { POST_MODEL, postRoutes, subjectFrom } from '../support/inspect.js'

const findingsIn = async (files) => check(await subjectFrom(files))
const brief = (findings) => findings.map(({ code, file, line }) => `${code} ${file}:${line}`)
const briefly = async (files) => brief(await findingsIn(files))

const HOME = { 'app/routes.js': routesFile("this.get('/', 'home')"), 'app/views/home.hbs': 'Home' }
const withPosts = (map, files) => ({
  'app/routes.js': postRoutes(map),
  'app/models/post.js': POST_MODEL,
  ...files,
})
const extending = (base, body) =>
  `import { ${base} } from 'waypost'\nexport default class extends ${base} { ${body} }`

describe('checking an app', () => {
  it('names both paths for a route with neither file nor view', async () => {
    const [finding, ...others] = await findingsIn({ 'app/routes.js': routesFile("\nthis.get('/about')") })
    expect(others).to.eql([])
    expect(finding).to.deep.include({
      severity: 'error',
      code: 'ROUTE_MISSING',
      line: 4,
      routes: ['GET /about'],
    })
    expect(finding.message).to.include('Create app/routes/about.ts or app/views/about.hbs')
  })

  it("warns where a write is given a copy of the request's body, and not where the copy is harmless", async () => {
    const methods = `
      one() { return Post.insert({ ...this.body(), authorId: 1 }) }
      two() { const sent = this.request.body.post; return new Post({ ...sent }) }
      fields() { return { ...this.body().post } }
      three() { return new Post(this.body()).assign({ ...defaults }).save() }
      model() { return this.html({ ...this.body() }) }`
    const withSchema = extending('Route', methods)
      .replace('{ Route }', '{ Route, z }')
      .replace('extends Route', 'extends Route.define({ body: z.object({}) })')
    const findings = await findingsIn({
      'app/routes.js': routesFile("this.post('/open'); this.post('/picked')"),
      'app/routes/open.js': extending('Route', methods),
      'app/routes/picked.js': withSchema,
    })
    expect(brief(findings)).to.eql([3, 4, 5].map((line) => `CHECK_SPREAD_BODY app/routes/open.js:${line}`))
    expect(findings[0].severity).to.equal('warning')
  })

  it('tells a Route file that does not load once, for all of its routes', async () => {
    const findings = await findingsIn({
      'app/routes.js': routesFile("this.resource('posts', { only: ['update', 'show', 'index'] })"),
      'app/routes/posts/update.js': "\nthrow new Error('no luck')",
      'app/routes/posts/show.js': 'export default 3',
      'app/routes/posts/index.js': routeFile("static before = ['requireUser']"),
    })
    expect(brief(findings)).to.eql([
      'STEP_UNKNOWN app/routes/posts/index.js:1',
      'ROUTE_BAD_EXPORT app/routes/posts/show.js:1',
      'FILE_LOAD_FAILED app/routes/posts/update.js:2',
    ])
    expect(findings[2].routes).to.eql(['PUT /posts/:id', 'PATCH /posts/:id'])
  })

  it("ties a view's missing partial, helper and route to the route that renders it", async () => {
    const view = '{{> nav}}\n{{shout title}}\n{{pathTo "hom"}}'
    const findings = await findingsIn({ ...HOME, 'app/views/home.hbs': view })
    expect(brief(findings)).to.eql([
      'VIEW_PARTIAL_NOT_FOUND app/views/home.hbs:1',
      'VIEW_HELPER_NOT_FOUND app/views/home.hbs:2',
      'VIEW_ROUTE_NOT_FOUND app/views/home.hbs:3',
    ])
    for (const { routes } of findings) expect(routes).to.eql(['GET /'])
  })

  it('finds a view or layout that the map or a Route names wrongly', async () => {
    const files = {
      'app/routes.js': routesFile("this.get('/', 'home', { layout: 'admn' })"),
      'app/routes/home.js': routeFile("templatePath = 'nowhere'\nenter() { this.layout = 'print' }"),
    }
    expect(await briefly(files)).to.have.members([
      'VIEW_LAYOUT_NOT_FOUND app/routes.js:3',
      'VIEW_NOT_FOUND app/routes/home.js:3',
      'VIEW_LAYOUT_NOT_FOUND app/routes/home.js:4',
    ])
  })

  it('finds them in a Route made with extend(), and not in its data', async () => {
    const files = {
      ...HOME,
      'app/routes/home.js': `import { Route } from 'waypost'
        export default Route.extend({
          templatePath: 'nowhere',
          model: () => ({ layout: 'grid' }),
        })`,
    }
    expect(await briefly(files)).to.eql(['VIEW_NOT_FOUND app/routes/home.js:3'])
  })

  it("does not take the layout of a class that extends nothing for a Route's", async () => {
    const chart = "class Chart { layout = 'radial'; flatten() { this.layout = 'grid' } }"
    expect(await briefly({ ...HOME, 'app/routes/home.js': routeFile('') + chart })).to.eql([])
  })

  describe('files that nothing reaches', () => {
    it('reports them, with what only they or a comment use', async () => {
      const files = {
        ...HOME,
        'app/routes/home.js': `// import './old.js'\n${routeFile('')}`,
        'app/routes/old.js': "import './old-base.js'; const view = 'old'",
        'app/routes/old-base.js': '',
        'app/views/home.hbs': '{{!-- {{> unused}} --}}',
        'app/views/old.hbs': '{{> unused}}',
        'app/views/partials/unused.hbs': '',
        'app/views/layouts/spare.hbs': '',
        'app/views/errors/not-found.hbs': '',
      }
      expect(await briefly(files)).to.have.members([
        ...['old', 'old-base'].map((name) => `CHECK_UNREACHED_ROUTE_FILE app/routes/${name}.js:1`),
        ...['old', 'partials/unused', 'layouts/spare', 'errors/not-found'].map(
          (name) => `CHECK_UNREACHED_VIEW app/views/${name}.hbs:1`,
        ),
      ])
    })

    it('suggests the name that a misspelt or misplaced file should have', async () => {
      const findings = await findingsIn(
        withPosts("this.resource('posts', { resource: Post, only: ['index', 'show'] })", {
          'app/routes/posts/shwo.js': routeFile(''),
          'app/views/post/index.hbs': '',
          'app/views/posts/stats.hbs': '',
        }),
      )
      const hints = findings.map(({ message }) => /named '(.+?)'/.exec(message)?.[1])
      expect(hints).to.eql(['posts/show', 'posts/index', undefined])
    })

    it('accepts base classes, shared code and a map that is split over files', async () => {
      const files = {
        'package.json': '{ "type": "module", "imports": { "#routes/*": "./app/routes/*" } }',
        'app/routes.js': `import pages from './routes/pages-map.js'\n${routesFile('pages(this)')}`,
        'app/routes/pages-map.js': "export default (map) => map.get('/', 'home')",
        'app/routes/home.ts': `import Base from './base.js'; import type { A } from './types.js'; import '#routes/aliased.js'
          export default class extends Base { model(): unknown { return import(\`./reports/\${this.param('kind')}.js\`) } }`,
        'app/routes/base.ts': `export * from './shared/index.js'\n${routeFile('')}`,
        'app/routes/types.ts': 'export type A = 1',
        'app/routes/aliased.js': '',
        'app/routes/shared/index.js': "import './legacy.cjs'",
        'app/routes/shared/legacy.cjs': "require('./deeper.cjs')",
        'app/routes/shared/deeper.cjs': '',
        'app/routes/reports/daily.js': '',
        'app/routes/for-step.js': '',
        'app/steps/load.js': "import '../routes/for-step.js'",
        'app/routes/_draft.js': '',
        'app/routes/home.test.js': '',
      }
      expect(await briefly(files)).to.eql([])
    })

    it('accepts layouts, partials, error views and the views that Routes choose', async () => {
      const views = `layouts/application layouts/print layouts/outer errors/404 errors/default partials/nav partials/frame
        posts/row cards/wide sessions/new sessions/locked docs/intro legal/terms mail/welcome _later`
      const files = {
        ...Object.fromEntries(views.split(/\s+/).map((name) => [`app/views/${name}.hbs`, ''])),
        'app/routes.js': routesFile(
          "this.get('/', 'home', { layout: 'admin' }); this.get('/legal/:page', 'legal/show')",
        ),
        'app/views/layouts/admin.hbs': '{{#insideLayout "outer"}}{{> nav}}{{yield}}{{/insideLayout}}',
        'app/views/home.hbs': '{{> posts/row}}{{#> frame}}x{{/frame}}{{> (concat "cards/" kind)}}',
        'app/routes/home.js': routeFile(`
          layout = Date.now() ? 'print' : false
          enter() { this.templatePath = this.state.locked ? 'sessions/locked' : 'sessions/new' }
          model() { this.templatePath = 'docs/' + this.param('page'); return send('mail/welcome') }`),
        'app/routes/legal/show.js': routeFile('enter() { this.templatePath = this.state.view }'),
        'app/views/stray.hbs': '',
      }
      expect(await briefly(files)).to.eql(['CHECK_UNREACHED_VIEW app/views/stray.hbs:1'])
    })

    it('does not blame what a file with a syntax error uses', async () => {
      const files = {
        ...HOME,
        'app/routes/home.ts': "import './base.js'\nclass {{ = ",
        'app/routes/base.js': '',
        'app/views/home.hbs': '{{> nav}}\n{{#if}',
        'app/views/partials/nav.hbs': '',
      }
      const findings = await findingsIn(files)
      expect(findings.map(({ file, line }) => `${file}:${line}`)).to.eql([
        'app/routes/home.ts:2',
        'app/views/home.hbs:2',
      ])
    })

    it('accepts the form of a create that has no new, and default actions without views', async () => {
      const map = "this.resource('posts', { resource: Post, except: 'new', before: allowAnyone })"
      expect(await briefly(withPosts(map, { 'app/views/posts/new.hbs': '' }))).to.eql([])
    })
  })

  describe('routes that can never match', () => {
    const deadIn = async (map, files) =>
      (
        await findingsIn({ 'app/routes.js': routesFile(map), 'app/routes/page.js': routeFile(''), ...files })
      ).map(({ code, routes, message }) =>
        code === 'CHECK_ROUTE_NEVER_MATCHES' ? `${routes}: ${message}` : code,
      )

    it('finds a catch-all whose URLs all go elsewhere, and says where', async () => {
      const found = await deadIn(`this.get('/a/*rest', 'page'); this.mount('/a/:x', () => {})
        this.get('/b/*rest', 'page'); this.get('/b/:x', 'page'); this.get('/b/:x/*rest', 'page')`)
      expect(found).to.have.length(2)
      expect(found[0]).to.match(/^GET \/a\/\*rest: .* go to ALL \/a\/:x \(app\/routes.js:3\)/)
      expect(found[1]).to.match(/^GET \/b\/\*rest: .* go to GET \/b\/:x .* or GET \/b\/:x\/\*rest/)
    })

    it('finds a route behind a public file, and one whose suffix it cannot serve', async () => {
      const found = await deadIn(
        `this.get('/robots.txt', 'page')\nthis.get('/feed.json', 'page', { formats: 'html' })\nthis.get('/m.json', 'm')`,
        { 'app/public/robots.txt': '', 'app/views/m.hbs': '' },
      )
      expect(found.map((text) => text.split(':')[0])).to.eql([
        'GET /robots.txt',
        'GET /feed.json',
        'GET /m.json',
      ])
    })

    it('accepts routes that only overlap', async () => {
      const paths = [
        '/*rest',
        '/',
        '/:a',
        '/p/:id',
        '/p/new',
        '/p/:id/*rest',
        '/m/own',
        '/é ü',
        '/x.json',
        '/x',
      ]
      const map = paths.map((path) => `this.get('${path}', 'page')`).join('\n')
      expect(
        await deadIn(
          `${map}; this.mount('/m', () => {}); this.mount('/m/n', () => {}); this.redirect('/r', '/')`,
        ),
      ).to.eql([])
    })
  })

  describe('default writes', () => {
    it('warns once for a resource that has no step before them', async () => {
      const [finding, ...others] = await findingsIn(withPosts("this.resource('posts', { resource: Post })"))
      expect(others).to.eql([])
      expect(finding).to.include({ severity: 'warning', code: 'CHECK_UNGUARDED_WRITE', line: 3 })
      expect(finding.routes).to.eql([
        'POST /posts',
        'PUT /posts/:id',
        'PATCH /posts/:id',
        'DELETE /posts/:id',
      ])
    })

    it('is satisfied by a step, by middleware, or by allowAnyone', async () => {
      const map = `this.namespace('admin', { before: () => {} }, (admin) => admin.resource('posts', { resource: Post }))
        this.resource('notes', { resource: Post, use: (request, response, next) => next() })
        this.resource('open', { resource: Post, before: allowAnyone })
        this.resource('read', { resource: Post, only: ['index', 'show'] })`
      expect(await briefly(withPosts(map))).to.eql([])
    })

    it('does not take a rate limit, or a step that says it only loads, for a guard', async () => {
      const map =
        "this.resource('posts', { resource: Post, before: ['loadUser', rateLimit({ limit: 1, seconds: 1 })] })"
      const files = {
        'app/routes.js': `import { rateLimit } from 'waypost'; ${postRoutes(map)}`,
        'app/steps/load-user.js': 'export default function loadUser() {}\nloadUser.guards = false',
      }
      expect(await briefly(withPosts(map, files))).to.eql(['CHECK_UNGUARDED_WRITE app/routes.js:3'])
    })

    it('still warns of a subclass that has no hook which could refuse', async () => {
      const [{ routes }] = await findingsIn(
        withPosts("this.resource('posts', { resource: Post })", {
          'app/routes/posts/create.js': extending('CreateRoute', 'notice() {}'),
          'app/routes/posts/update.js': extending('UpdateRoute', 'afterModel() {}'),
          'app/routes/posts/destroy.js': extending('DestroyRoute', 'static before = [() => {}]'),
        }),
      )
      expect(routes).to.eql(['POST /posts'])
    })
  })
})
