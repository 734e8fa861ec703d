import { expect } from 'chai'
import { allowAnyone, Route } from 'waypost'
import { serveRoute } from '../support/route.js'

describe("a route's guards", () => {
  it('are the steps that may refuse, and only they get a shield', async () => {
    const load = Object.assign(function load() {}, { guards: false })
    const route = { before: [load, allowAnyone, function requireUser() {}] }
    const { request } = await serveRoute(Route.extend(), { route, environment: 'development' })

    const { body } = await request.get('/_routes').accept('json')
    expect(body[0]).to.deep.include({
      steps: ['load', 'allowAnyone', 'requireUser'],
      guards: ['requireUser'],
    })
    const { text } = await request.get('/_routes').accept('html').expect(200)
    expect([...new Set([...text.matchAll(/class="chip step"[^>]*>(\w+)/g)].map(([, name]) => name))]).to.eql([
      'requireUser',
    ])
  })
})
