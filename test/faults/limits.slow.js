import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { expect } from 'chai'
import { eventually, keep } from '../support/app.js'
import { comment } from '../support/commenters.js'
import { copyExample, POST, setUpBlog, startExample } from '../support/example-server.js'
import { Visitor } from '../support/visitor.js'
import { LENGTHS, MEBIBYTE } from './lengths.js'
import { headOf, multipart, openRequest } from './raw-requests.js'

const JSON_TYPE = { 'content-type': 'application/json' }
const FORM_TYPE = { 'content-type': 'application/x-www-form-urlencoded' }

const crowdOf = (work, count = LENGTHS.crowd) => Promise.all(Array.from({ length: count }, work))
const distinct = async (statuses) => [...new Set(await Promise.all(statuses))]

describe('the example with a small heap, under requests past its limits', () => {
  let server, uploads, atRest, cleanUp

  before(async () => {
    const limits = { headersTime: 2000, pauseTime: 2000, requestTime: 6000 }
    const root = copyExample({ limits, uploadDirectory: 'uploads' })
    uploads = join(root, 'uploads')
    server = await startExample(root, { env: { NODE_OPTIONS: '--max-old-space-size=128' } })
    const admin = await setUpBlog(server)
    await admin.send('POST', `${POST}/comments`, multipart([10]))
    atRest = await server.vitals()
    cleanUp = keep()
  })
  after(() => cleanUp?.())

  const uploaded = () => (existsSync(uploads) ? readdirSync(uploads).length : 0)

  async function expectUnharmed() {
    const visitor = new Visitor(server)
    expect([(await visitor.page(POST)).status, (await comment(visitor)).status]).to.eql([200, 201])
    visitor.leave()
    await eventually(
      async () => uploaded() === 0 && (await server.vitals()).handles <= atRest.handles,
      30_000,
    )
    const { held, peak } = await server.vitals()
    expect(held - atRest.held).to.be.below(8 * MEBIBYTE)
    expect(peak - atRest.peak).to.be.below(128 * MEBIBYTE)
    expect(server.output).not.to.include('Request failed')
  }

  it('serves others while a crowd sends slowly, then answers it 408 and lets it go', async () => {
    const bodyHead = headOf({ ...JSON_TYPE, 'content-length': MEBIBYTE })
    async function trickle(start) {
      const request = await openRequest(server, start)
      const timer = setInterval(() => request.socket.write('x'), 250)
      request.socket.on('close', () => clearInterval(timer))
      return request
    }
    const slow = await Promise.all([
      crowdOf(() => openRequest(server, 'GET / HTTP/1.1\r\n')),
      crowdOf(() => openRequest(server, `${bodyHead}["${'x'.repeat(50_000)}`)),
      crowdOf(() => trickle('GET / HTTP/1.1\r\nX-Slow: ')),
      crowdOf(() => trickle(`${bodyHead}["`)),
    ])
    const visitor = new Visitor(server)
    expect((await visitor.page(POST)).status).to.equal(200)
    visitor.leave()
    const statuses = await distinct(slow.flat().map(({ status }) => status))
    // One that was writing just then may see the hang-up first.
    expect(statuses.filter(Boolean)).to.eql([408])
    await expectUnharmed()
  })

  it('keeps nothing of uploads that are cut off', async () => {
    const { headers, body } = multipart([400_000])
    const start = headOf({ ...headers, 'content-length': body.length }) + body.slice(0, 200_000)
    const requests = await crowdOf(() => openRequest(server, start))
    await eventually(() => uploaded() > 0)
    for (const [index, { socket }] of requests.entries()) socket[index % 2 ? 'destroy' : 'resetAndDestroy']()
    await expectUnharmed()
  })

  it('refuses a body that never ends', async () => {
    const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`
    const filler = Buffer.from(chunk('x'.repeat(65_536)))
    async function pour(headers, start) {
      const head = headOf({ ...headers, 'transfer-encoding': 'chunked' })
      const { socket, status } = await openRequest(server, head + chunk(start))
      let answered = false
      status.then(() => (answered = true))
      for (let sent = 0; !answered && sent < 64 * MEBIBYTE; sent += filler.length)
        await new Promise((resolve) => socket.write(filler, () => setImmediate(resolve)))
      return status.finally(() => socket.destroy())
    }
    const upload = multipart([1])
    const statuses = [
      await pour(JSON_TYPE, '["'),
      await pour(FORM_TYPE, 'body='),
      await pour(upload.headers, upload.body.slice(0, upload.body.lastIndexOf('x\r\n'))),
    ]
    expect(statuses).to.eql([413, 413, 413])
    await expectUnharmed()
  })

  it('refuses input past each limit, several times at once', async () => {
    const gigabyteOfSpaces = Buffer.concat(Array(128).fill(gzipSync(Buffer.alloc(8 * MEBIBYTE, ' '))))
    const posted = (headers, body) => ['POST', `${POST}/comments`, { headers, body }]
    const asked = (query) => ['GET', `/posts?${query}`]
    const cases = {
      body: [413, ...posted(JSON_TYPE, `["${'x'.repeat(MEBIBYTE)}"]`)],
      decompressed: [413, ...posted({ ...JSON_TYPE, 'content-encoding': 'gzip' }, gigabyteOfSpaces)],
      jsonValues: [413, ...posted(JSON_TYPE, `[${'{},'.repeat(340_000)}0]`)],
      jsonDepth: [400, ...posted(JSON_TYPE, '['.repeat(500_000) + ']'.repeat(500_000))],
      fields: [413, ...posted(FORM_TYPE, 'a&'.repeat(500_000))],
      formDepth: [400, ...posted(FORM_TYPE, `a${'[a]'.repeat(300_000)}=1`)],
      listIndex: [400, ...posted(FORM_TYPE, 'a[999999999]=1')],
      files: [413, 'POST', `${POST}/comments`, multipart(Array(5000).fill(1))],
      attribute: [422, ...posted(FORM_TYPE, `author=a&body=${'x'.repeat(900_000)}`)],
      headers: [431, ...asked('x'.repeat(20_000))],
      queryFields: [400, ...asked('a=1&'.repeat(1001))],
      queryDepth: [400, ...asked(`where=${'['.repeat(7000)}${']'.repeat(7000)}`)],
      values: [400, ...asked('where[id][$in]=1&'.repeat(101))],
      search: [400, ...asked(`q=${'x'.repeat(201)}`)],
    }
    const visitor = new Visitor(server)
    for (const [name, [status, ...request]] of Object.entries(cases)) {
      const statuses = await crowdOf(async () => (await visitor.send(...request)).status, 4)
      expect(await distinct(statuses), name).to.eql([status])
    }
    visitor.leave()
    await expectUnharmed()
  })
})
