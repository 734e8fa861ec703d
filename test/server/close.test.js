import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'chai'
import supertest from 'supertest'
import { Route } from 'waypost'
import { eventually, failureOf } from '../support/app.js'
import { serveRoute } from '../support/route.js'

describe('closing an app', () => {
  let waiting
  beforeEach(() => (waiting = []))

  const Class = Route.extend({
    model() {
      const id = this.param('id')
      if (id === 'stream') this.response.type('text/event-stream').write('data: 1\n\n')
      if (id === 'large') return 'x'.repeat(30e6)
      return id === 'slow' ? new Promise((resolve) => waiting.push(resolve)) : {}
    },
  })

  it('finishes a slow request, and ends streams and idle connections', async () => {
    const { app, url, server, logs } = await serveRoute(Class)
    const silent = connect(server.address().port, '127.0.0.1').resume()
    const stream = await fetch(`${url}/items/stream`)
    const slow = fetch(`${url}/items/slow`)
    await (await fetch(`${url}/items/idle`)).text()
    await eventually(() => waiting.length === 1)

    const closed = app.close()
    expect(await stream.text()).to.equal('data: 1\n\n')
    if (!silent.closed) await once(silent, 'close')
    expect((await failureOf(supertest(url).get('/health'))).message).to.include('ECONNREFUSED')
    waiting[0]({ done: true })
    expect((await slow).headers.get('connection')).to.equal('close')
    expect(await (await slow).json()).to.eql({ done: true })
    await closed
    expect(logs.filter(({ level }) => level > 30)).to.eql([])
  })

  it('lets a slow reader take all of a large response', async () => {
    const { app, url } = await serveRoute(Class)
    const response = await fetch(`${url}/items/large`)
    const closed = app.close()
    await delay(300)
    expect(await response.text()).to.have.length(30e6 + 2)
    await closed
  })

  it('cuts off what is still open at the time limit, and says so', async () => {
    const { app, request, logs } = await serveRoute(Class, { closeTimeLimit: 30 })
    const failure = failureOf(request.get('/items/slow'))
    await eventually(() => waiting.length === 1)
    await app.close()
    expect((await failure).code).to.equal('ECONNRESET')
    expect(logs.map(({ code }) => code)).to.include('APP_CLOSE_TIMED_OUT')
  })

  it('waits for requests on a server that is not its own, and fails its health check meanwhile', async () => {
    const { app } = await serveRoute(Class)
    const slow = supertest(app).get('/items/slow').then()
    await eventually(() => waiting.length === 1)
    let closed = false
    const closing = app.close().then(() => (closed = true))
    await supertest(app).get('/health').expect(503, { status: 'stopping' })
    expect(closed).to.equal(false)
    waiting[0]({})
    expect((await slow).status).to.equal(200)
    await closing
  })
})
