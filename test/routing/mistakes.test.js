import { join } from 'node:path'
import { expect } from 'chai'
import { failureOf, routesFile, serve } from '../support/app.js'

const MISTAKES = [
  [
    "this.resource('users', { except: ['desdtroy'] })",
    'ROUTE_UNKNOWN_ACTION',
    "has no action 'desdtroy'. Did you mean 'destroy'?",
  ],
  ["this.resource('me', { singular: true, only: 'index' })", 'ROUTE_UNKNOWN_ACTION', "no action 'index'"],
  ["this.resource('users', { onyl: 'show' })", 'ROUTE_UNKNOWN_OPTION', "Did you mean 'only'?"],
  ["this.get('/a', { befor: 'x' })", 'ROUTE_UNKNOWN_OPTION', "Did you mean 'before'?"],
  ["this.get('/a', { before: undefined })", 'ROUTE_BAD_OPTION', 'functions or step names'],
  ["this.get('/a', { before: [undefined] })", 'ROUTE_BAD_OPTION', 'functions or step names'],
  ["this.get('/a', { formats: ['xml'] })", 'ROUTE_BAD_OPTION', "'html', 'json' or both"],
  ["this.resource('a', 'show')", 'ROUTE_BAD_OPTION', 'as an object'],
  ["this.route({ method: 'gte', routePath: '/a' })", 'ROUTE_BAD_OPTION', "Did you mean 'get'?"],
  ["this.resource('a'); this.get('/a/:slug')", 'ROUTE_DUPLICATE', 'as GET /a/:id at'],
  ["this.get('/a', { as: 'x' }); this.get('/b', { as: 'x' })", 'ROUTE_DUPLICATE_NAME', 'taken by GET /a'],
  ["this.get('/a/:id?')", 'ROUTE_BAD_PATH', 'Declare it twice'],
  ["this.get('/a/*rest/b')", 'ROUTE_BAD_PATH', "'/files/*rest'"],
  ["this.get('/a/:from-:to')", 'ROUTE_BAD_PATH', "a whole ':name'"],
  ["this.get('/a/:__proto__')", 'ROUTE_BAD_PATH', "a whole ':name'"],
  ["this.get('/:id/:id')", 'ROUTE_BAD_PATH', "':id' twice"],
  ['this.get(/a/)', 'ROUTE_BAD_PATH', 'takes a string'],
  ["this.resource('')", 'ROUTE_BAD_PATH', 'needs a name'],
  ["this.get('/a', '../secret')", 'ROUTE_BAD_FILE', "as in 'posts/show'"],
  ["this.get('/a', () => {})", 'ROUTE_BAD_FILE', 'Use mount()'],
  ["this.member.get('/a')", 'ROUTE_OUTSIDE_RESOURCE', "'member' belongs directly in a resource's block"],
  ["this.resource('a', () => this.collection.get('/b'))", 'ROUTE_OUTSIDE_RESOURCE', 'arrow function'],
  ["this.namespace('a')", 'ROUTE_BAD_BLOCK', 'needs a function'],
  ["this.namespace('a', async () => {})", 'ROUTE_BAD_BLOCK', 'cannot be async'],
  ["this.redirect('/a', '/b/:id')", 'ROUTE_BAD_REDIRECT', "no parameter 'id'"],
  ["this.redirect('/a', '/b', 200)", 'ROUTE_BAD_REDIRECT', '301, 302'],
  ["this.redirect('/a', 'javascript:alert(1)')", 'ROUTE_BAD_REDIRECT', 'http(s) URL'],
  ["this.mount('/a')", 'ROUTE_BAD_MOUNT', 'Express middleware'],
  ["this.get('/a', { before: 'requireAdmni' })", 'STEP_UNKNOWN', "Did you mean 'requireAdmin'?"],
  ["this.resources('a')", 'ROUTE_UNKNOWN_METHOD', "Did you mean 'resource'?"],
  [
    "this.namespace('a', { before: 'requireAdmin' }, () => this.get('/b'))",
    'ROUTE_OUTER_SCOPE',
    "block of namespace('a')",
  ],
  ["this.resource('a', () => this.resource('b'))", 'ROUTE_OUTER_SCOPE', "block of resource('a')"],
  [
    "this.resource('a', (a) => a.resource('b', () => a.member.get('/c')))",
    'ROUTE_OUTSIDE_RESOURCE',
    'directly in',
  ],
  ["this.namespace('a', function () { this.get(undefined.get) })", 'FILE_LOAD_FAILED', "reading 'get'"],
]

describe('a mistake in the map', () => {
  for (const [line, code, hint] of MISTAKES) {
    it(`stops the boot at its line: ${line}`, async () => {
      const files = {
        'app/routes.js': routesFile(line),
        'app/steps/require-admin.js': 'export default () => {}',
      }
      const error = await failureOf(serve(files))
      expect(error.code).to.equal(code)
      expect(error.message)
        .to.match(new RegExp(`^${code} .*app/routes.js:3  `))
        .and.include(hint)
    })
  }

  it("says that an arrow function has no 'this'", async () => {
    const map = "import { defineRoutes } from 'waypost'\nexport default defineRoutes(() => this.get('/a'))"
    const { message } = await failureOf(serve({ 'app/routes.js': map }))
    expect(message).to.match(/^ROUTE_BAD_BLOCK .*app\/routes.js:2 {2}An arrow function has no 'this'/)
  })
})

describe('the line that declared a route', () => {
  it('is that of the TypeScript source, and of the file that a split map calls', async () => {
    const { app, root } = await serve({
      'app/admin.ts':
        "import type { MapScope } from 'waypost'\n\nexport default (admin: MapScope) => admin.get('/home')",
      'app/routes.ts': `import { defineRoutes } from 'waypost'
        import admin from './admin.js'
        interface Erased {
          by: 'the compiler'
        }
        export default defineRoutes(function () {
          this.resource('posts', { only: 'index' }, function () {
            this.member.get('/a')
          })
          this.namespace('admin', admin)
        })`,
    })
    expect(app.routes.map(({ place }) => [place.file, place.line])).to.eql([
      [join(root, 'app/routes.ts'), 7],
      [join(root, 'app/routes.ts'), 8],
      [join(root, 'app/admin.ts'), 3],
    ])
  })
})
