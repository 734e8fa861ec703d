import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { TestClient } from '../../dist/testing/client.js'
import { keep, REPOSITORY } from '../support/app.js'
import { serveWith, WAYPOST } from '../support/cli.js'
import { Workshop } from './workshop.js'

const STALE = ['dist/moved-away.js', 'dist/moved-away.d.ts']
const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))

describe('the package', () => {
  let workshop, tarball, cleanUp

  before(async () => {
    workshop = new Workshop()
    cleanUp = keep()
    for (const name of STALE) writeFileSync(join(REPOSITORY, name), '')
    tarball = await workshop.pack('.')
  })
  after(() => cleanUp())

  /** A folder in which these packages are installed. */
  async function toolsWith(name, ...specifiers) {
    const tools = workshop.place(name)
    const { allowScripts } = readJson(REPOSITORY, 'package.json')
    writeFileSync(join(tools, 'package.json'), JSON.stringify({ private: true, allowScripts }))
    await workshop.run(tools, 'npm', 'install', ...specifiers)
    return tools
  }

  /** Scaffolds a resource, passes the app's own checks, and makes a record through its form in production. */
  async function expectWorkingApp(root) {
    expect(readFileSync(join(root, '.gitignore'), 'utf8')).to.include('.env')
    await workshop.run(
      root,
      'npm',
      'exec',
      '--offline',
      '--',
      'waypost',
      'generate',
      'scaffold',
      'post',
      'title:string',
      'body:text',
    )
    await workshop.run(root, 'npm', 'test')
    await workshop.run(root, 'npm', 'run', 'check')

    const server = await serveWith('start', root, { SECRET_KEY: undefined })
    const page = await new TestClient(server.url).submit('/posts/new', {
      post: { title: 'Packed', body: 'And installed' },
    })
    expect([page.status, page.path]).to.eql([200, '/posts/1'])
    expect(page.text).to.include('And installed')
    expect((await server.stop()).code).to.equal(0)
    expect(
      await workshop.run(root, 'npm', 'exec', '--offline', '--', 'waypost', 'db', 'export', 'posts'),
    ).to.include('"Packed"')
  }

  it('holds the build of every source and every template, and nothing stale or private', () => {
    const under = (folder) =>
      readdirSync(join(REPOSITORY, folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => join(entry.parentPath, entry.name).slice(REPOSITORY.length).replaceAll('\\', '/'))
    const built = under('lib')
      .filter((name) => !name.endsWith('.d.ts'))
      .flatMap((name) =>
        ['.js', '.d.ts'].map((ending) => name.replace('lib', 'dist').replace(/\.ts$/, ending)),
      )
    const { files } = readJson(REPOSITORY, 'dist/browser/manifest.json')
    const bundled = [...files, 'manifest.json'].map((name) => `dist/browser/${name}`)
    const rest = tarball.paths.filter((path) => !/^(README\.md|CHANGELOG\.md|docs\/.*)$/.test(path))
    expect(rest).to.have.members([
      ...built,
      ...bundled,
      ...under('templates'),
      'bin/waypost.js',
      'package.json',
      'LICENSE',
    ])
  })

  it('passes publint and Are the Types Wrong', async () => {
    const tool = (name, ...args) =>
      workshop.run(workshop.folder, join(REPOSITORY, 'node_modules/.bin', name), ...args)
    await tool('publint', '--strict', tarball.file)
    await tool('publint', '--strict', join(REPOSITORY, 'bin/create-waypost'))
    await tool('attw', '--config-path', join(REPOSITORY, '.attw.json'), tarball.file)
  })

  it('makes a working app through npm create, which outlives the tarball that it came from', async () => {
    const starter = await workshop.pack('bin/create-waypost')
    const tools = await toolsWith('from-tarball', tarball.file, starter.file)
    await workshop.run(
      tools,
      process.execPath,
      '--eval',
      "for (const entry of ['', '/model', '/testing']) require('waypost' + entry)",
    )
    const root = join(workshop.folder, 'shop')
    // Offline, so that neither name can be looked for in a registry. The app's own install needs one for the rest.
    await workshop.run(tools, 'npm', 'create', '--offline', 'waypost', root, '--', '--no-install')
    for (const gone of [tools, tarball.file]) rmSync(gone, { recursive: true })

    expect(readJson(root, 'package.json').dependencies.waypost).to.match(/^file:vendor\/waypost-.*\.tgz$/)
    await workshop.run(root, 'npm', 'install')
    await expectWorkingApp(root)
  })

  it('makes a working app from a git install, which depends on the same commit', async () => {
    const url = await workshop.gitUrl()
    const tools = await toolsWith('from-git', url)
    const root = join(workshop.folder, 'forum')
    await workshop.run(tools, join(tools, 'node_modules/.bin/waypost'), 'new', root)
    const [repository, commit] = readJson(root, 'package.json').dependencies.waypost.split('#')
    expect(repository).to.equal(url)
    expect(commit).to.match(/^[\da-f]{40}$/)
    await expectWorkingApp(root)
  })

  it('makes a working app from the checkout', async () => {
    const root = join(workshop.folder, 'wiki')
    mkdirSync(root)
    await workshop.run(root, process.execPath, WAYPOST, 'new', '.')
    await expectWorkingApp(root)
  })
})
