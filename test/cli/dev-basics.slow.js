import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'chai'
import { eventually, keep, writeFiles } from '../support/app.js'
import { isRunning, serveWith, waypost } from '../support/cli.js'
import { greeting, servedApp } from './served-app.js'

const BROWSER = { headers: { accept: 'text/html' } }

describe('waypost dev', function () {
  this.timeout(60_000)
  let root, dev, cleanUp

  before(async () => {
    root = servedApp({ 'app/seeds.js': "export default (db) => db.collection('notes').insert({})" })
    dev = await serveWith('dev --seed', root, { NODE_ENV: 'production' })
    cleanUp = keep()
  })
  after(() => cleanUp?.())

  const versionOfPage = async () =>
    /reload\.js\?version=(\d+)/.exec(await (await fetch(`${dev.url}/page`, BROWSER)).text())[1]

  it('serves in development, whatever the shell says', async () => {
    expect(await dev.json('/info')).to.include({ greeting: 'hello', environment: 'development' })
  })

  it('writes the route types', () => {
    expect(readFileSync(join(root, '.waypost/types.d.ts'), 'utf8')).to.include('stream')
  })

  it("adds its script to a browser's pages, and to nothing else", async () => {
    const page = await (await fetch(`${dev.url}/page`, BROWSER)).text()
    const [, script] = /^<!doctype html><h1>First<\/h1><script src="([^"]+)" defer><\/script>$/.exec(page)
    expect((await fetch(dev.url + script)).headers.get('content-type')).to.equal('text/javascript')
    expect(await (await fetch(`${dev.url}/page`)).text()).to.equal('<!doctype html><h1>First</h1>')
    expect(await dev.json('/info', BROWSER)).to.include({ greeting: 'hello' })
  })

  it('does not restart when a record is saved, a file is uploaded or a view is edited', async () => {
    const [{ pid }, version] = [await dev.json('/info'), await versionOfPage()]
    const body = new FormData()
    const places = ['storage/upload.js', 'app/public/uploads/upload.js', 'shared/upload.json']
    for (const place of places) body.append(place, new File(['{}'], 'upload'))
    // The seeds made the first.
    expect(await dev.json('/save', { method: 'POST', body })).to.eql({ id: 2, files: 3 })
    expect(places.filter((place) => existsSync(join(root, place)))).to.eql(places)

    // The watcher has seen the uploads by the time that it sees this.
    writeFiles(root, { 'app/views/page.hbs': '<h1>Second</h1>' })
    await eventually(async () => (await versionOfPage()) > version)
    expect((await dev.json('/info')).pid).to.equal(pid)
  })

  it('serves fresh code after an imported file changes, and refuses no request meanwhile', async () => {
    const { pid } = await dev.json('/info')
    writeFiles(root, { 'shared/greeting.js': greeting('changed') })
    const seen = new Set()
    await eventually(async () => seen.add((await dev.json('/info')).greeting).has('changed'), 30_000)
    expect(['hello', 'changed']).to.include.members([...seen])
    expect(isRunning(pid)).to.equal(false)
    await dev.printed(/Restarted for shared\/greeting.js/)
  })

  it('stays up through a syntax error, shows it as text, and recovers', async () => {
    writeFiles(root, { 'shared/greeting.js': "// <img src=x>\nexport const greeting = ('<b>'\n;" })
    await dev.printed(/FILE_LOAD_FAILED shared\/greeting.js:3/)
    const response = await fetch(`${dev.url}/page`, BROWSER)
    expect(response.status).to.equal(500)
    expect(await response.text())
      .to.include('shared/greeting.js:3')
      .and.include('&lt;img src')
      .and.include('reload.js')
      .and.not.include('<img')
    expect(await dev.json('/info')).to.include({ status: 500, code: 'FILE_LOAD_FAILED' })

    writeFiles(root, { 'shared/greeting.js': greeting('mended') })
    await eventually(async () => (await dev.json('/info')).greeting === 'mended', 30_000)
  })

  it('says so when the port is taken', async () => {
    const { code, stderr } = await waypost(`dev --port ${dev.port}`, { cwd: root })
    expect(code).to.equal(1)
    expect(stderr).to.match(new RegExp(`^CLI_PORT_TAKEN {2}Port ${dev.port} is taken.*\n$`))
  })

  it('stops the app with it, having seeded only once', async () => {
    const { pid } = await dev.json('/info')
    const { code, stdout } = await dev.stop('SIGINT')
    expect([code, isRunning(pid), stdout.match(/Seeded/g).length]).to.eql([0, false, 1])
  })
})
