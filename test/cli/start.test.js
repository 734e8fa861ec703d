import { expect } from 'chai'
import { serveWith } from '../support/cli.js'
import { expectGracefulStop } from './graceful-stop.js'
import { servedApp } from './served-app.js'

describe('waypost start', function () {
  this.timeout(60_000)

  it('serves in production, and on SIGTERM finishes a slow request, closes the rest and exits 0', async () => {
    const root = servedApp()
    const server = await serveWith('start', root, { NODE_ENV: 'development' })
    expect(await server.json('/info')).to.include({ environment: 'production', pid: server.child.pid })
    await expectGracefulStop(server, root)
  })
})
