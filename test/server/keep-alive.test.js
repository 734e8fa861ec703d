import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'chai'
import { eventually, routesFile, serve } from '../support/app.js'
import { Visitor } from '../support/visitor.js'

describe('an idle connection', () => {
  it('is kept for longer than a proxy reuses it, whatever the time limits of a request', async () => {
    const limits = { headersTime: 300, requestTime: 300 }
    const { server } = await serve({ 'app/routes.js': routesFile('') }, { limits })
    const visitor = new Visitor(server.address())
    const { headers } = await eventually(async () => {
      const answer = await visitor.send('GET', '/health')
      return answer.status === 200 && answer
    })
    expect(Number(/timeout=(\d+)/.exec(headers['keep-alive'])[1])).to.be.above(60)
    await delay(500)
    expect(await new Promise((resolve) => server.getConnections((_, count) => resolve(count)))).to.equal(1)
  })
})
