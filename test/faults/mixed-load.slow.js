import { expect } from 'chai'
import { openDatabase } from 'waypost/client'
import { seeded } from '../model/contract/helpers.js'
import { eventually } from '../support/app.js'
import { comment } from '../support/commenters.js'
import { copyExample, POST, setUpBlog, startExample } from '../support/example-server.js'
import { Visitor } from '../support/visitor.js'
import { LENGTHS, MEBIBYTE } from './lengths.js'
import { multipart, openRequest } from './raw-requests.js'

const ROUNDS = 5
const CLIENTS = 8

async function answers(status, request) {
  const answer = await request
  expect(answer.status, answer.text).to.equal(status)
  return answer
}

// `n` differs each time, so that anything kept by URL, query or address grows.
const ACTIONS = [
  ({ visitor }) => answers(200, visitor.page('/')),
  ({ visitor, n }) => answers(200, visitor.page(`${POST}?from=${n}`)),
  ({ visitor, n }) => answers(200, visitor.page(`/posts?q=words+${n}`)),
  ({ visitor, n }) =>
    answers(200, visitor.send('GET', `${POST}/comments?where[id][$lt]=${n}&size=${1 + (n % 50)}`)),
  ({ visitor }) => answers(200, visitor.page('/site.css')),
  ({ visitor, n }) => answers(404, visitor.page(`/nowhere/${n}`)),
  ({ visitor, n }) => answers(400, visitor.send('GET', `/posts?sort=unknown${n}`)),
  ({ visitor }) => answers(302, visitor.page('/admin/posts')),
  ({ visitor }) => answers(422, comment(visitor, '', { accept: 'text/html' })),
  ({ visitor }) => answers(201, comment(visitor)),
  ({ visitor }) => answers(201, visitor.send('POST', `${POST}/comments`, multipart([20_000]))),
  ({ admin }) => answers(200, admin.page('/admin/comments')),
  async function writeAndRemovePost({ admin, n }) {
    const json = { title: `Post ${n}`, body: `Text ${n}` }
    const { body } = await answers(201, admin.send('POST', '/admin/posts', { json }))
    await answers(200, admin.send('PATCH', `/admin/posts/${body.post.id}`, { json: { draft: false } }))
    await answers(204, admin.send('DELETE', `/admin/posts/${body.post.id}`))
  },
  async function subscribeAndLeave({ server, n }) {
    const db = await openDatabase(`http://127.0.0.1:${server.port}`)
    const query = db.collection(`${POST.slice(1)}/comments`).find({ id: { $ne: n } })
    await new Promise((initial, error) => query.limit(5).observe({ initial, error })).finally(() =>
      db.close(),
    )
  },
  async function leaveUnanswered({ server }) {
    const { socket } = await openRequest(server, `GET ${POST} HTTP/1.1\r\nHost: localhost\r\n\r\n`)
    socket.resetAndDestroy()
  },
]

describe('the example under mixed load', () => {
  it(`answers rightly for ${LENGTHS.loadSeconds} s, with flat memory and file handles`, async () => {
    const server = await startExample(copyExample())
    const admin = await setUpBlog(server)
    const random = seeded(8)
    let n = 0

    async function round() {
      const [end, least] = [Date.now() + (LENGTHS.loadSeconds * 1000) / ROUNDS, n + 20 * ACTIONS.length]
      async function browse(visitor) {
        while (Date.now() < end || n < least)
          await ACTIONS[random(ACTIONS.length)]({ server, admin, visitor, n: ++n })
        visitor.leave()
      }
      await Promise.all(Array.from({ length: CLIENTS }, () => browse(new Visitor(server))))
      admin.leave()
      return { actions: n, ...(await server.vitals()) }
    }

    const samples = []
    while (samples.length < ROUNDS) samples.push(await round())
    if (process.env.FAULTS) console.table(samples)
    // The first two rounds compile code and fill the bounded caches.
    const [warm, last, report] = [samples[1], samples.at(-1), JSON.stringify(samples)]
    expect(last.held - warm.held, report).to.be.below(4 * MEBIBYTE)
    expect(last.rss - warm.rss, report).to.be.below(64 * MEBIBYTE)
    // `fetch` keeps some idle connections for the subscribers.
    await eventually(async () => (await server.vitals()).handles <= warm.handles + CLIENTS)
    expect((await server.stop()).code).to.equal(0)
    expect(server.output.match(/^.*"level":(50|60|"error"|"fatal").*$/m)?.[0]).to.equal(undefined)
    expect(server.stderr).to.equal('')
  })
})
