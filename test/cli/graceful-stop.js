import { once } from 'node:events'
import { connect } from 'node:net'
import { expect } from 'chai'
import { writeFiles } from '../support/app.js'

/** Sends SIGTERM with a stream, an idle connection and a slow request open. */
export async function expectGracefulStop(server, root) {
  const stream = (await fetch(`${server.url}/stream`)).text()
  const idle = connect(server.port, '127.0.0.1')
  idle.write('GET /info HTTP/1.1\r\nHost: localhost\r\n\r\n')
  await once(idle, 'data')
  const slow = server.json('/slow')
  await server.printed(/The slow request has begun/)

  server.child.kill('SIGTERM')
  await Promise.all([stream, once(idle, 'close')])
  expect(server.code).to.equal(undefined)
  writeFiles(root, { release: '' })
  expect(await slow).to.include({ finished: true })
  expect((await server.ended).code, server.output).to.equal(0)
}
