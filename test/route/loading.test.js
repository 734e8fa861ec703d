import { expect } from 'chai'
import { failureOf, routeFile, routesFile, serve } from '../support/app.js'

const MAP = { 'app/routes.js': routesFile("this.get('/page')") }

describe('finding Route files', () => {
  const commonJs = "module.exports = require('waypost').Route.extend({ model: () => ({ ok: true }) })"
  const typed = routeFile('model(): { ok: boolean } { return { ok: true } }')
  for (const [name, files] of Object.entries({
    TypeScript: {
      'app/routes/page.ts': typed,
      'app/routes/page.d.ts': '',
      'app/routes/page.test.ts': 'throw 1',
    },
    'TypeScript in a CommonJS package': { 'app/routes/page.ts': typed, 'app/routes/package.json': '{}' },
    '.mjs': { 'app/routes/page.mjs': routeFile('model() { return { ok: true } }') },
    '.cjs': { 'app/routes/page.cjs': commonJs },
    'compiled ESM': {
      'app/routes/page.cjs': commonJs.replace('module.exports', 'exports.__esModule = true; exports.default'),
    },
  })) {
    it(`loads ${name}`, async () =>
      (await serve({ ...MAP, ...files })).request.get('/page').expect(200, { ok: true }))
  }

  it('names both paths for a route with neither file nor view', async () => {
    const { body } = await (await serve(MAP)).request.get('/page').accept('json').expect(500)
    expect(body.code).to.equal('ROUTE_MISSING')
    expect(body.detail).to.include('app/routes/page.ts').and.include('app/views/page.hbs')
  })

  for (const [what, files, code, place, hint] of [
    [
      'a syntax error in TypeScript',
      { 'app/routes/page.ts': routeFile('model() { return 1 + }') },
      'FILE_LOAD_FAILED',
      'page.ts:3',
      'Unexpected',
    ],
    [
      'a syntax error in JavaScript',
      { 'app/routes/page.js': routeFile('model() { return 1 + }') },
      'FILE_LOAD_FAILED',
      'page.js:3',
      'Unexpected',
    ],
    [
      'a syntax error in CommonJS',
      { 'app/routes/page.cjs': '\nlet a = 1 + ;' },
      'FILE_LOAD_FAILED',
      'page.cjs:2',
      'Unexpected',
    ],
    [
      'a syntax error in what it imports',
      { 'app/routes/page.ts': "import '../broken.js'", 'app/broken.ts': '\nlet = = 1' },
      'FILE_LOAD_FAILED',
      'broken.ts:2',
      'Unexpected',
    ],
    [
      'a syntax error in the JavaScript it imports',
      { 'app/routes/page.js': "import '../broken.js'", 'app/broken.js': '\nlet a = = 1' },
      'FILE_LOAD_FAILED',
      'broken.js:2',
      'Unexpected',
    ],
    [
      'an import that is not there',
      { 'app/routes/page.ts': "\nimport './page-helper.js'" },
      'FILE_LOAD_FAILED',
      'page.ts:2',
      'page-helper',
    ],
    [
      'a package that is not installed',
      { 'app/routes/page.js': "\nimport 'not-installed'" },
      'FILE_LOAD_FAILED',
      'page.js:2',
      'not-installed',
    ],
    [
      'a name that is not exported',
      { 'app/routes/page.js': "\nimport { Rout } from 'waypost'" },
      'FILE_LOAD_FAILED',
      'page.js:2',
      'Rout',
    ],
    [
      'a throw',
      { 'app/routes/page.ts': "\nthrow new Error('at load')" },
      'FILE_LOAD_FAILED',
      'page.ts:2',
      'at load',
    ],
    [
      'no class',
      { 'app/routes/page.js': 'export class Page {}' },
      'ROUTE_BAD_EXPORT',
      'page.js',
      'default export',
    ],
    [
      'a twin',
      { 'app/routes/page.js': '', 'app/routes/page.ts': '' },
      'FILE_AMBIGUOUS',
      'page.ts',
      'page.js',
    ],
    [
      'an unknown step',
      { 'app/routes/page.js': routeFile("static before = ['lod']; load() {}") },
      'STEP_UNKNOWN',
      'page.js',
      "Did you mean 'load'?",
    ],
    [
      'a step file with no function',
      { 'app/routes/page.js': routeFile("static before = 'load'"), 'app/steps/load.js': '' },
      'STEP_BAD_EXPORT',
      'load.js',
      'a function',
    ],
  ]) {
    it(`stops the boot for ${what}, though the view exists`, async () => {
      const error = await failureOf(serve({ ...MAP, 'app/views/page.hbs': 'view', ...files }))
      expect(error.code).to.equal(code)
      expect(error.message).to.include(`/${place}  `).and.include(hint)
    })
  }

  it('says where the map should be, and what it should export', async () => {
    expect((await failureOf(serve({}))).message).to.match(/^APP_NOT_FOUND .*app\/routes.ts/)
    expect((await failureOf(serve({ 'app/routes.js': 'export default {}' }))).code).to.equal('APP_BAD_MAP')
  })
})
