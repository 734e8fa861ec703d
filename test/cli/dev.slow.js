import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { expect } from 'chai'
import { eventually, routeFile, routesFile, writeFiles } from '../support/app.js'
import { openContext } from '../support/browser.js'
import { isRunning, serveWith } from '../support/cli.js'
import { greeting, servedApp } from './served-app.js'

const kilobytesOf = (pid) => Number(execFileSync('ps', ['-o', 'rss=', '-p', pid]))
const greets = (dev, wanted) => eventually(async () => (await dev.json('/info')).greeting === wanted, 30_000)

async function read(url, options) {
  const [response] = await once(get(url, options), 'response')
  return JSON.parse(await text(response))
}

describe('waypost dev, at length', () => {
  it('serves fresh code with flat memory through 50 edits of an imported helper', async () => {
    const root = servedApp()
    const dev = await serveWith('dev', root)
    const sizes = []
    for (let edit = 1; edit <= 50; edit++) {
      const { pid: old } = await dev.json('/info')
      writeFiles(root, { 'shared/greeting.js': greeting(`edit ${edit}`) })
      await greets(dev, `edit ${edit}`)
      expect(isRunning(old)).to.equal(false)
      sizes.push(kilobytesOf(dev.child.pid) + kilobytesOf((await dev.json('/info')).pid))
    }
    expect(Math.min(...sizes.slice(-5))).to.be.below(Math.max(...sizes.slice(0, 5)) * 1.25)
  })

  it('reloads seven tabs under the default policy, through an error and back', async function () {
    const context = await openContext(this)
    const root = servedApp()
    const dev = await serveWith('dev', root)
    const tabs = []
    for (let count = 0; count < 7; count++) {
      const tab = await context.newPage()
      const response = await tab.goto(`${dev.url}/page`)
      expect(response.headers()['content-security-policy']).to.include("script-src 'self'")
      tabs.push(tab)
    }
    const allShow = (words) =>
      Promise.all(tabs.map((tab) => tab.locator('h1', { hasText: words }).waitFor({ timeout: 90_000 })))

    writeFiles(root, { 'app/views/page.hbs': '<h1>Second</h1>' })
    await allShow('Second')
    await tabs.shift().close()
    writeFiles(root, { 'app/routes/page.ts': 'export default class {' })
    await allShow('Syntax error')
    rmSync(join(root, 'app/routes/page.ts'))
    await allShow('Second')
  })

  it('starts with a broken config, and comes up when the missing file appears', async () => {
    const root = servedApp({ 'app/config.js': "export { default } from '../settings/shared.js'" })
    const dev = await serveWith('dev', root)
    expect((await dev.json('/info')).detail).to.include('settings/shared.js')
    writeFiles(root, { 'settings/shared.js': 'export default {}' })
    await greets(dev, 'hello')
  })

  it('sees a new route, a changed .env, and a file that CommonJS requires', async () => {
    const root = servedApp({ 'shared/word.cjs': "module.exports = 'one'" })
    const dev = await serveWith('dev', root)
    const shows = (wanted) => eventually(async () => (await dev.json('/word')).text === wanted, 30_000)
    writeFiles(root, {
      'app/routes.js': routesFile("this.get('/word')"),
      'app/routes/word.cjs': `const word = require('../../shared/word.cjs')
        module.exports = require('waypost').Route.extend({ model: () => ({ text: word + (process.env.MARK ?? '') }) })`,
    })
    await shows('one')
    writeFiles(root, { 'shared/word.cjs': "module.exports = 'two'" })
    await shows('two')
    for (const mark of '!?') {
      writeFiles(root, { '.env': `MARK=${mark}` })
      await shows(`two${mark}`)
    }
  })

  it('shows an error that ends the process, and starts again for the next request', async () => {
    const dev = await serveWith('dev', servedApp())
    expect((await dev.json('/crash')).status).to.equal(500)
    await dev.printed(/app\/routes\/crash.js:\d+ {2}Thrown from a timer/)
    expect((await dev.json('/info')).greeting).to.equal('hello')
  })

  it('replaces code that is stuck in a loop', async () => {
    const root = servedApp()
    const dev = await serveWith('dev', root)
    const stuck = fetch(`${dev.url}/hang`)
    await dev.printed(/The loop has begun/)
    writeFiles(root, { 'app/routes/hang.js': routeFile('model() { return { done: true } }') })
    expect((await stuck).status).to.equal(500)
    expect(await dev.json('/hang')).to.eql({ done: true })
  })

  it('leaves a new migration alone until it is asked for, since it may be half written', async () => {
    const root = servedApp({ 'app/migrations/1-first.js': 'export function up() {}' })
    const dev = await serveWith('dev', root)
    writeFiles(root, {
      'app/migrations/2-second.js': 'export function up() {}',
      'shared/greeting.js': greeting('next'),
    })
    await dev.printed(/2-second.*waypost db migrate/)
    expect(dev.output.match(/Migrated \S+/g)).to.eql(['Migrated 1-first'])
  })

  it("passes on the visitor's own address and a stream as it comes, and shows source only under a local name", async () => {
    const root = servedApp()
    const dev = await serveWith('dev', root)
    const headers = { 'x-waypost-visitor': '127.0.0.9' }
    expect((await read(`${dev.url}/info`, { localAddress: '127.0.0.2', headers })).ip).to.equal('127.0.0.2')
    const stream = (await fetch(`${dev.url}/stream`)).body.getReader()
    expect(Buffer.from((await stream.read()).value).toString()).to.equal('data: first\n\n')
    await stream.cancel()

    writeFiles(root, { 'shared/greeting.js': '}' })
    await dev.printed(/FILE_LOAD_FAILED/)
    expect((await read(`${dev.url}/info`, { headers: { host: 'other.example' } })).detail).not.to.include(
      'greeting',
    )
  })

  it('leaves no app behind when it is killed', async () => {
    const dev = await serveWith('dev', servedApp())
    // The output closes only when every process that shares it has ended.
    expect((await dev.stop('SIGKILL')).code).to.equal('SIGKILL')
  })
})
