import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { project, routesFile } from '../support/app.js'
import { waypost } from '../support/cli.js'
import { POST_MODEL, postRoutes } from '../support/inspect.js'

const SOUND = {
  'package.json': '{ "type": "module", "name": "shop", "version": "2.1.0" }',
  'app/routes.js': postRoutes("this.get('/', 'home')\nthis.resource('posts', { resource: Post })"),
  'app/models/post.js': `${POST_MODEL}\nconsole.log('loading')`,
  'app/views/home.hbs': '',
}

const run = (args, files = SOUND) => waypost(args, { cwd: project(files) })

describe('the commands that read an app', () => {
  it('lists the routes that have a text', async () => {
    const { code, stdout } = await run(['routes', '--grep', 'get /POSTS/'])
    expect(code).to.equal(0)
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => line.split(/ {2,}/)),
    ).to.eql([
      ['Verb', 'Path', 'Name', 'Answered by', 'Before'],
      ['GET', '/posts/new', 'posts/new', 'default new of Post'],
      ['GET', '/posts/:id', 'posts/show', 'default show of Post'],
      ['GET', '/posts/:id/edit', 'posts/edit', 'default edit of Post'],
    ])
  })

  it('prints nothing but JSON with --json, whatever the app logs, and opens no database', async () => {
    const cwd = project(SOUND)
    const { stdout, stderr } = await waypost('routes --json', { cwd })
    expect(JSON.parse(stdout)).to.have.length(9)
    expect(stderr).to.equal('loading\n')
    expect(existsSync(join(cwd, 'storage'))).to.equal(false)
  })

  it('shows what a URL matches, or exits with 1 and the nearest routes', async () => {
    const [hit, miss] = await Promise.all(
      ['PUT /posts/7', '/psots'].map((url) => run(['routes', '--match', url])),
    )
    expect(hit.code).to.equal(0)
    expect(hit.stdout).to.match(/Route +PUT \/posts\/:id\n.*\nParams +id = "7"\n[^]*app\/routes.js:4/)
    expect(miss.code).to.equal(1)
    expect(miss.stdout).to.match(/No route matches GET \/psots[^]*GET +\/posts +posts\/index/)
  })

  it('passes a check that only warns, and writes the types', async () => {
    const cwd = project(SOUND)
    const { code, stdout } = await waypost('check', { cwd })
    expect(code).to.equal(0)
    expect(stdout)
      .to.include('app/routes.js:4  warning  CHECK_UNGUARDED_WRITE')
      .and.include('0 errors, 1 warning')
    expect(readFileSync(join(cwd, '.waypost/types.d.ts'), 'utf8')).to.include('"posts/show"')
  })

  it('says that the rest is unchecked when the map does not load', async () => {
    const { code, stdout } = await run('check', {
      'app/routes.js': routesFile("this.resource('a', { only: 'shw' })"),
    })
    expect(code).to.equal(1)
    expect(stdout)
      .to.include('app/routes.js:3  error  ROUTE_UNKNOWN_ACTION')
      .and.include('the rest is unchecked')
  })

  it('prints the OpenAPI document, but never one that lacks a route', async () => {
    const broken = { ...SOUND, 'app/routes/posts/show.js': 'nope()' }
    const [whole, refused] = await Promise.all([
      run('openapi --server https://shop.example'),
      run('openapi', broken),
    ])
    const { info, servers, paths } = JSON.parse(whole.stdout)
    expect(info).to.include({ title: 'shop', version: '2.1.0' })
    expect(servers).to.eql([{ url: 'https://shop.example' }])
    expect(paths).to.have.keys('/posts', '/posts/{id}')
    expect(refused).to.include({ code: 1, stdout: '' })
  })

  it('writes the types while a Route file is half written', async () => {
    const cwd = project({ ...SOUND, 'app/routes/home.js': 'half(' })
    expect((await waypost('types', { cwd })).stdout).to.include(
      '.waypost/types.d.ts has the types of 9 routes.',
    )
  })
})
