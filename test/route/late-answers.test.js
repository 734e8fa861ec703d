import { expect } from 'chai'
import { Route } from 'waypost'
import { serveRoute } from '../support/route.js'

describe('an answer that is on its way', () => {
  it('arrives, though the hook goes on to throw', async () => {
    class Forgetful extends Route {
      afterModel(model) {
        if (!model) this.reject(404, 'No such item')
        return model.title
      }
    }
    const { request, logs } = await serveRoute(Forgetful)
    await request.get('/items/1').expect(404, /No such item/)
    expect(logs.find(({ err }) => err).err.type).to.equal('TypeError')
  })

  for (const method of ['sendFile', 'download']) {
    it(`can be replaced when ${method} reports a missing file`, async () => {
      class Files extends Route {
        enter() {
          const send = (callback) => this.response[method]('/no/such/file', callback)
          if (this.param('id') === 'callback') return send(() => this.reject(410))
          return new Promise((_resolve, reject) => send(reject))
        }
      }
      const { request } = await serveRoute(Files)
      await request.get('/items/callback').timeout(5000).expect(410)
      await request.get('/items/promise').expect(404)
    })
  }
})

describe('an answer from a callback', () => {
  const FAULTS = {
    'a view that fails': (route) => route.html({}),
    'data that is no JSON': (route) => route.json({ big: 1n }),
    'a redirect to nowhere': (route) => route.redirect(undefined),
    'a rejection with a wrong status': (route) => route.reject(200),
  }
  for (const [name, fail] of Object.entries(FAULTS)) {
    it(`is a 500 for ${name}, even if the error hook repeats the fault`, async () => {
      class Late extends Route {
        respond() {
          setImmediate(() => fail(this))
        }
        error() {
          fail(this)
        }
      }
      const { request } = await serveRoute(Late, { files: { 'app/views/item.hbs': '{{missing 1}}' } })
      await request.get('/items/1').expect(500)
    })

    it(`reaches the error hook for ${name} while a hook is pending, and stops the chain`, async () => {
      const reached = []
      class Pending extends Route {
        enter() {
          return new Promise((resolve) => setImmediate(() => resolve(fail(this))))
        }
        model() {
          reached.push('model')
        }
        async error() {
          reached.push('error')
          await new Promise(setImmediate)
          this.reject(503)
        }
      }
      const { request } = await serveRoute(Pending, { files: { 'app/views/item.hbs': '{{missing 1}}' } })
      await request.get('/items/1').expect(503)
      expect(reached).to.eql(['error'])
    })

    it(`is a 500 for ${name} in a callback of the error hook`, async () => {
      class Twice extends Route {
        enter() {
          throw new Error('first')
        }
        error() {
          return new Promise((resolve) => setImmediate(() => resolve(fail(this))))
        }
      }
      const { request } = await serveRoute(Twice, { files: { 'app/views/item.hbs': '{{missing 1}}' } })
      await request.get('/items/1').expect(500)
    })
  }
})
