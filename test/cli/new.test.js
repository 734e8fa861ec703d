import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { testApp } from 'waypost/testing'
import { afterTest, project, REPOSITORY, writeFiles } from '../support/app.js'
import { launch, waypost } from '../support/cli.js'

const QUICK = ['--no-install', '--no-git']

async function create(folder, ...flags) {
  const cwd = project({})
  const result = await waypost(['new', folder, ...flags], { cwd })
  expect(result.code, result.output).to.equal(0)
  const root = join(cwd, folder)
  return { ...result, root, read: (name) => readFileSync(join(root, name), 'utf8') }
}

async function visit(root) {
  // The new app's .env would otherwise stay in this process.
  const { env } = process
  process.env = { ...env }
  afterTest(() => (process.env = env))
  const { client, close } = await testApp({ root })
  afterTest(close)
  return client
}

describe('waypost new', () => {
  it('makes an app with a welcome page, a stylesheet and error pages, that depends on this checkout', async () => {
    const { root, read, stdout } = await create("Ann's café {{x}}", '--no-install')
    const manifest = JSON.parse(read('package.json'))
    expect(manifest.name).to.equal('ann-s-cafe-x')
    expect(manifest.scripts).to.have.keys('dev', 'start', 'test', 'check')
    expect(manifest.dependencies).to.eql({
      waypost: `file:${realpathSync(REPOSITORY).replaceAll('\\', '/')}`,
    })
    expect(manifest.allowScripts).to.eql({ 'better-sqlite3': true, esbuild: true })
    expect(read('.gitignore').split('\n')).to.include.members(['.env', '/storage/', 'node_modules/'])
    expect(read('.env')).to.match(/^SECRET_KEY=[\da-f]{64}$/m)
    expect(statSync(join(root, '.env')).mode & 0o077).to.equal(0)
    expect(readdirSync(root)).to.include.members(['.git', 'README.md', 'test'])
    expect(stdout).to.include("cd 'Ann'\\''s café {{x}}'\n  npm install\n  npm run dev")

    const client = await visit(root)
    const home = await client.get('/')
    expect(home.text).to.include('Welcome to Ann S Café X')
    expect(
      (await client.get(/href="([^"]+\.css[^"]*)"/.exec(home.text)[1].replace('&#x3D;', '='))).status,
    ).to.equal(200)
    const missing = await client.get('/nowhere')
    expect(missing.status).to.equal(404)
    expect(missing.text).to.include('There is nothing here')
  })

  it('makes a JSON-only app for PostgreSQL', async () => {
    const { root, read, stdout } = await create('my-api', '--api', '--database', 'postgres', ...QUICK)
    expect(read('app/config.ts')).to.include("'postgres://localhost/my_api'")
    expect(stdout).to.include('createdb my_api')
    expect(['app/views', '.git'].filter((name) => existsSync(join(root, name)))).to.eql([])
    const client = await visit(root)
    expect((await client.get('/')).body).to.eql({ message: 'Welcome to My Api' })
    expect((await client.get('/nowhere')).body).to.include({ status: 404 })
  })

  it('writes nothing on a dry run', async () => {
    const { root, stdout } = await create('app-1', '--dry-run')
    expect(stdout).to.include('create  app/routes.ts')
    expect(existsSync(root)).to.equal(false)
  })

  it('refuses a folder that is not empty, and a file', async () => {
    const cwd = project({ 'mine/notes.txt': 'keep' })
    for (const folder of ['mine', 'mine/notes.txt']) {
      const { code, stderr } = await waypost(['new', folder, ...QUICK], { cwd })
      expect([code, stderr.split(' ')[0]]).to.eql([1, 'CLI_FOLDER_NOT_EMPTY'])
    }
    expect(readdirSync(join(cwd, 'mine'))).to.eql(['notes.txt'])
  })

  it('asks nothing without a terminal', async () => {
    const { code, stderr } = await waypost('new', { cwd: project({}) })
    expect([code, stderr.split(' ')[0]]).to.eql([1, 'CLI_NO_FOLDER'])
  })

  it('keeps the files and exits 1 when npm cannot install', async () => {
    const cwd = project({})
    const { code, stderr } = await waypost('new shop --no-git', { cwd, env: { PATH: cwd } })
    expect(code).to.equal(1)
    expect(stderr).to.match(/^CLI_NPM_FAILED .*run 'npm install' in/)
    expect(existsSync(join(cwd, 'shop/app/routes.ts'))).to.equal(true)
  })

  it("names git or a registry only as npm's record of the installed copy does", async () => {
    const cwd = project({})
    const installed = join(cwd, 'tools/node_modules/waypost')
    for (const part of ['package.json', 'bin', 'dist/cli', 'dist/support', 'templates/app'])
      cpSync(join(REPOSITORY, part), join(installed, part), { recursive: true })
    symlinkSync(join(REPOSITORY, 'node_modules'), join(installed, 'node_modules'), 'junction')
    const { version } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'))

    async function dependencyFor(resolved, folder) {
      const packages = { 'node_modules/waypost': { version, resolved } }
      writeFiles(cwd, { 'tools/node_modules/.package-lock.json': JSON.stringify({ packages }) })
      await launch(process.execPath, [join(installed, 'bin/waypost.js'), 'new', folder, ...QUICK], { cwd })
        .ended
      return JSON.parse(readFileSync(join(cwd, folder, 'package.json'), 'utf8')).dependencies.waypost
    }
    const git = 'git+ssh://git@example.com/waypost.git#0123abc'
    expect(await dependencyFor(git, 'a')).to.equal(git)
    expect(await dependencyFor(`https://example.com/waypost/-/waypost-${version}.tgz`, 'b')).to.equal(
      `^${version}`,
    )
  })
})
