import { execFileSync, spawnSync } from 'node:child_process'
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { expect } from 'chai'
import { afterTest, eventually } from '../support/app.js'
import { comment, expectStored } from '../support/commenters.js'
import { copyExample, POST, setUpBlog, startExample } from '../support/example-server.js'
import { Visitor } from '../support/visitor.js'

const env = { DATABASE_URL: 'sqlite:storage/app.db?timeout=500' }

describe('the example on a database in trouble', () => {
  let root, file, server, visitor, acknowledged

  beforeEach(async () => {
    root = copyExample()
    file = join(root, 'storage/app.db')
    server = await startExample(root, { env })
    visitor = new Visitor(server)
    await setUpBlog(server)
    acknowledged = [(await comment(visitor)).body.comment]
  })

  function requireProgram(test, program) {
    if (!spawnSync(program, ['--version']).error) return
    console.warn(`\nSkipped ${test.test.fullTitle()}. It needs ${program}, from util-linux.`)
    test.skip()
  }

  /** Moves every commit from the write-ahead log into the file, which also voids the server's page cache. */
  async function emptyTheLog() {
    const other = new Sqlite(file)
    await eventually(() => other.pragma('wal_checkpoint(TRUNCATE)')[0].busy === 0)
    other.close()
  }

  /** Clients get a bare 503, as JSON or as the app's error page, and the log gets the code and the fix. */
  async function expectWritesRefused(code) {
    const answers = await Promise.all(Array.from({ length: 10 }, () => comment(visitor)))
    for (const { body } of answers)
      expect(body).to.eql({ type: 'about:blank', title: 'Service Unavailable', status: 503 })
    const page = await comment(visitor, undefined, { accept: 'text/html' })
    expect([page.status, page.headers['content-type']]).to.eql([503, 'text/html; charset=utf-8'])
    expect(page.text).not.to.include(root)
    await server.printed(new RegExp(`"code":"${code}"`))
  }

  async function expectReadsServed() {
    const { status, text } = await visitor.page(POST)
    expect([status, text.includes(acknowledged[0].body)]).to.eql([200, true])
  }

  /** The same process takes writes again, and has stored none that it refused. */
  async function expectRecovery() {
    const { status, body } = await comment(visitor)
    expect(status).to.equal(201)
    await expectReadsServed()
    expect((await server.stop()).code).to.equal(0)
    const stored = await expectStored(`sqlite:${file}`, [...acknowledged, body.comment])
    expect(stored).to.have.length(acknowledged.length + 1)
  }

  it('refuses writes while the files cannot grow', async function () {
    requireProgram(this, 'prlimit')
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${server.child.pid}`, `--fsize=${bytes}:`])
    await emptyTheLog()
    limitFiles(1000)
    await expectWritesRefused('STORE_FULL')
    await expectReadsServed()
    limitFiles('unlimited')
    await expectRecovery()
  })

  it('starts on a file that it may not write, and refuses writes until it may', async function () {
    // Root may write any file, until it gives that right up.
    const through = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override'] : []
    if (through.length > 0) requireProgram(this, 'setpriv')
    await server.stop()
    chmodSync(file, 0o444)
    server = await startExample(root, { env, through })
    visitor = new Visitor(server)
    await expectWritesRefused('STORE_READ_ONLY')
    await expectReadsServed()
    for (const name of readdirSync(join(root, 'storage'))) chmodSync(join(root, 'storage', name), 0o644)
    await expectRecovery()
  })

  it('refuses writes while another process holds the lock', async () => {
    const other = new Sqlite(file).exec('BEGIN IMMEDIATE')
    afterTest(() => other.close())
    await Promise.all([expectWritesRefused('STORE_LOCKED'), expectReadsServed()])
    other.close()
    await expectRecovery()
  })

  it('refuses reads and writes while the file is damaged', async () => {
    await emptyTheLog()
    const whole = readFileSync(file)
    writeFileSync(file, Buffer.from(whole).fill(0xff, 4096))
    await expectWritesRefused('STORE_CORRUPT')
    expect([(await visitor.page(POST)).status, (await visitor.page('/about')).status]).to.eql([503, 200])
    writeFileSync(file, whole)
    await expectRecovery()
  })
})
