import { expect } from 'chai'
import { eventually } from '../support/app.js'
import { openSocket, postHead, routeOf } from '../support/forms.js'
import { serveRoute } from '../support/route.js'

describe('a client that hangs up', () => {
  for (const [name, refuse] of Object.entries({
    redirect: (route) => route.redirect('/sign-in'),
    json: (route) => route.json({}),
    send: (route) => route.response.status(401).send('No'),
    reject: (route) => route.reject(401),
  })) {
    it(`does not get past a step that refuses it with ${name}()`, async () => {
      const events = []
      async function guard(route) {
        socket.destroy()
        await eventually(() => route.response.closed)
        refuse(route)
        setImmediate(() => events.push('over'))
      }
      const { server } = await serveRoute(
        routeOf(() => events.push('model')),
        { route: { before: guard } },
      )
      const socket = await openSocket(server)
      socket.write(postHead())
      await eventually(() => events.includes('over'))
      expect(events).to.eql(['over'])
    })
  }
})
