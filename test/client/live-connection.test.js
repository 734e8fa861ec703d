import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { connect as connectSocket } from 'node:net'
import { join } from 'node:path'
import { expect } from 'chai'
import compression from 'compression'
import express from 'express'
import { registerStore } from 'waypost/model'
import { openMemory } from '../../dist/store/memory/memory-store.js'
import { afterTest, eventually, listen, project } from '../support/app.js'
import { connect, countStreams, follow, openStream, serveBlog } from './support.js'

describe('the connection of a live query', () => {
  it('comes back through 502s to another process, and catches up', async () => {
    const database = `sqlite:${join(project({}), 'shared.db')}`
    const [first, second] = [
      await serveBlog(undefined, {}, { database }),
      await serveBlog(undefined, {}, { database }),
    ]
    let [target, refusals] = [first.url, 0]
    const proxy = await listen(
      express().use((request, response) => {
        if (!target) return void (refusals++, response.status(502).send('Bad Gateway'))
        const upstream = httpRequest(
          target + request.url,
          { headers: request.headers, agent: false },
          (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
        )
        response.on('close', () => upstream.destroy())
        upstream.on('error', () => response.destroy()).end()
      }),
    )
    const view = follow((await connect(proxy.url)).collection('posts').find())
    await view.shows('')
    await second.Post.insert({ title: 'from afar' })
    await view.shows('from afar')

    target = undefined
    await first.app.close()
    await second.Post.insert({ title: 'missed' })
    await eventually(() => refusals >= 2)
    target = second.url
    await view.shows('from afar,missed')
    expect(view.errors.map(({ status }) => status)).to.eql([502])
    expect(first.logs.filter(({ code }) => code === 'APP_CLOSE_TIMED_OUT')).to.eql([])
  })

  it('recovers from a failure of the server, and is renewed without a word', async () => {
    const { db, server, Post, shared } = await serveBlog(
      `this.resource('posts', { resource: Post, live: true, before: [() => { if (shared.broken) throw new Error('Down') }] })`,
      {},
      { live: { streamTime: 200 } },
    )
    let streams = 0
    server.on('request', ({ url }) => (streams += url.startsWith('/_waypost/live')))
    const view = follow(db.collection('posts').find())
    await eventually(() => streams > 1)
    expect([view.states, view.errors]).to.eql([[''], []])
    shared.broken = true
    await Post.insert({ title: 'a' })
    expect((await view.failure()).status).to.equal(500)
    shared.broken = false
    await view.shows('a')
  })

  it('tells of a database that fails once there is a result, and recovers with it', async () => {
    let isDown = false
    registerStore('failing', async (url, options) => {
      const store = await openMemory(url, options)
      const collection = store.collection.bind(store)
      store.collection = (schema) => {
        const handle = collection(schema)
        const find = handle.find.bind(handle)
        return Object.assign(handle, {
          find: (query) => (isDown ? Promise.reject(new Error('Down')) : find(query)),
        })
      }
      return store
    })
    const { db, url, Post } = await serveBlog(undefined, {}, { database: 'failing:' })
    const view = follow(db.collection('posts').find())
    await view.shows('')
    isDown = true
    await Post.insert({ title: 'a' })
    const late = follow((await connect(url)).collection('posts').find())
    for (const one of [view, late]) expect((await one.failure()).status).to.equal(500)
    isDown = false
    for (const one of [view, late]) await one.shows('a')
  })

  it('names buffering as a cause when a stream never begins', async () => {
    const { url } = await listen(express().use(() => {}))
    const view = follow((await connect(url, { timeLimit: 30 })).collection('posts').find())
    expect((await view.failure()).message).to.match(/CLIENT_TIMED_OUT.*proxy/)
  })

  it('has heartbeats, and is not held back by compression', async () => {
    const { url, Post } = await serveBlog(
      undefined,
      {},
      { use: [compression({ threshold: 0 })], live: { heartbeatTime: 20 } },
    )
    const stream = await openStream(url, ['/posts'], { 'accept-encoding': 'gzip' })
    await stream.has('event: result')
    await Post.insert({ title: 'at once' })
    await Promise.all([stream.has('["added",0,{"id":1,"title":"at once"'), stream.has('\n:\n\n')])
    expect(stream.response.headers.get('x-accel-buffering')).to.equal('no')
  })

  it('queues nothing for a reader that lags, and gives it the latest when it reads again', async () => {
    const { server, url, Post } = await serveBlog()
    const open = countStreams(server)
    await Post.insert({ title: 'a' })
    const socket = connectSocket(server.address().port, '127.0.0.1').pause()
    afterTest(() => socket.destroy())
    socket.write('GET /_waypost/live?query=/posts HTTP/1.1\r\nHost: localhost\r\n\r\n')
    const [response] = await eventually(() => open.size > 0 && [...open])
    const pacer = await openStream(url, ['/posts'])
    const size = 500_000
    for (let round = 0, lagging = 0; lagging < 5; round++) {
      pacer.text = ''
      await Post.update(1, { extra: `${'x'.repeat(size)}round ${round}` })
      await pacer.has(`round ${round}`)
      if (response.writableLength > 0) lagging++
    }
    expect(response.writableLength).to.be.below(2 * size)
    await Post.update(1, { extra: 'the latest' })
    let tail = ''
    socket.on('data', (chunk) => (tail = (tail + chunk).slice(-500))).resume()
    await eventually(() => tail.includes('the latest'))
  })

  it('is cut off from a reader that has stopped for good', async () => {
    const { server, Post } = await serveBlog(undefined, {}, { live: { heartbeatTime: 10 } })
    const open = countStreams(server)
    await Post.insert({ title: 'a', extra: 'x'.repeat(500_000) })
    const socket = connectSocket(server.address().port, '127.0.0.1')
      .pause()
      .on('error', () => {})
    afterTest(() => socket.destroy())
    socket.write('GET /_waypost/live?query=/posts HTTP/1.1\r\nHost: localhost\r\n\r\n')
    await once(server, 'request')
    await eventually(() => Post.update(1, { $inc: { likes: 1 } }).then(() => open.size === 0))
  })

  it('answers a preflight where the app is mounted', async () => {
    const { app } = await serveBlog(undefined, {}, { cors: { origin: 'https://other.example' } })
    await (
      await listen(express().use('/app', app))
    )
      .options('/app/_waypost/live')
      .set({ Origin: 'https://other.example', 'Access-Control-Request-Headers': 'authorization' })
      .expect('Access-Control-Allow-Headers', 'authorization')
  })

  it('holds nothing for a pipelined request whose connection closes before its turn', async () => {
    const { server, url } = await serveBlog(undefined, {}, { live: { subscriptions: 2 } })
    const socket = connectSocket(server.address().port, '127.0.0.1')
    socket.write('GET /_waypost/live?query=/posts HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(2))
    await once(socket, 'data')
    socket.destroy()
    await eventually(async () => (await openStream(url, ['/posts', '/posts?page=2'])).response.ok)
  })

  it('serves a pipelined request in its turn', async () => {
    const { server } = await serveBlog()
    const socket = connectSocket(server.address().port, '127.0.0.1')
    afterTest(() => socket.destroy())
    let text = ''
    socket.on('data', (chunk) => (text += chunk))
    const get = (path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`
    socket.write(get('/posts.json') + get('/_waypost/live?query=/posts'))
    await eventually(() => text.includes('event: result'))
  })

  it('is refused past the limits, which free up again', async () => {
    for (const [live, status] of [
      [{ subscriptions: 2 }, 503],
      [{ perClient: 2 }, 429],
    ]) {
      const { url } = await serveBlog(undefined, {}, { live })
      const full = await openStream(url, ['/posts', '/posts?page=2'])
      const { response } = await openStream(url, ['/posts'])
      expect([response.status, response.headers.get('retry-after')]).to.eql([status, '5'])
      full.close()
      await eventually(async () => (await openStream(url, ['/posts'])).response.ok)
    }
  })
})
