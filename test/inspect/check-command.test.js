import { expect } from 'chai'
import { project, routeFile, routesFile } from '../support/app.js'
import { waypost } from '../support/cli.js'

const BROKEN = {
  'app/routes.js': routesFile(
    [
      "this.get('/', 'home')",
      "this.get('/', 'again')",
      "this.get('/lost')",
      "this.get('/bad')",
      "this.get('/lost')",
    ].join('\n'),
  ),
  'app/routes/bad.js': "import './gone.js'",
  'app/routes/stray.js': routeFile(''),
  'app/models/a.js': 'nope()',
  'app/helpers/shout.js': '\nnope()',
  'app/migrations/1-first.js': 'nope()',
  'app/views/home.hbs': '{{shout "a"}}\n{{> nav}}',
}

describe('waypost check', function () {
  this.timeout(60_000)

  it('reports every error in one run, and exits with 1', async () => {
    const { code, stdout } = await waypost('check', { cwd: project(BROKEN) })
    expect(code).to.equal(1)
    expect(stdout.match(/^app\/.*/gm).map((line) => line.replace('  error ', ''))).to.have.members([
      'app/helpers/shout.js:2 FILE_LOAD_FAILED',
      'app/migrations/1-first.js:1 FILE_LOAD_FAILED',
      'app/models/a.js:1 FILE_LOAD_FAILED',
      'app/routes.js:4 ROUTE_DUPLICATE',
      'app/routes.js:5 ROUTE_MISSING',
      'app/routes.js:7 ROUTE_DUPLICATE',
      'app/routes/bad.js:1 FILE_LOAD_FAILED',
      'app/routes/stray.js:1 CHECK_UNREACHED_ROUTE_FILE',
      'app/views/home.hbs:2 VIEW_PARTIAL_NOT_FOUND',
    ])
  })
})
