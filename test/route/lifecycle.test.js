import { AsyncLocalStorage } from 'node:async_hooks'
import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { Readable } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'chai'
import RSVP from 'rsvp'
import { hash, Route } from 'waypost'
import { afterTest } from '../support/app.js'
import { serveRoute } from '../support/route.js'

const HOOKS = ['enter', 'beforeModel', 'model', 'afterModel', 'responseData']

describe('the lifecycle', () => {
  const KINDS = {
    'plain values': (work) => work(),
    'native promises': (work) => delay(2).then(work),
    'RSVP promises': (work) => new RSVP.Promise((resolve) => setTimeout(() => resolve(work()), 2)),
    'bare thenables': (work) => ({ then: (resolve) => void setTimeout(() => resolve(work()), 2) }),
  }
  for (const [kind, give] of Object.entries(KINDS)) {
    it(`runs the hooks in order, with ${kind}`, async () => {
      const calls = []
      const hooks = HOOKS.map((name) => [
        name,
        (value) => give(() => calls.push([name, value]) && `from ${name}`),
      ])
      const { request } = await serveRoute(Route.extend(Object.fromEntries(hooks)))
      await request.get('/items/1').expect(200, '"from responseData"')
      expect(calls).to.eql(HOOKS.map((name, index) => [name, index > 2 ? 'from model' : undefined]))
    })
  }

  const ANSWERS = {
    reject: (route) => route.reject(403),
    redirect: (route) => route.redirect('/'),
    json: (route) => route.json({}),
    'response.end': (route) => route.response.end(),
    'response.sendFile': (route) => route.response.sendFile(route.request.app.config.root + '/package.json'),
    'a pipe': (route) => Readable.from(['a']).pipe(route.response),
  }
  for (const [way, answer] of Object.entries(ANSWERS)) {
    it(`stops when a hook answers by ${way}`, async () => {
      let reached = false
      const { request, logs } = await serveRoute(
        Route.extend({
          enter() {
            answer(this)
          },
          model: () => (reached = true),
        }),
      )
      await request.get('/items/1')
      expect(reached).to.equal(false)
      expect(logs.filter(({ level }) => level > 30)).to.eql([])
    })
  }

  it("runs middleware, then the map's steps, then each class's", async () => {
    const mark = (name) => (route) => void route.response.locals.trail.push(name)
    class Parent extends Route {
      static before = ['parentMethod']
      parentMethod(route) {
        mark(route === this && 'parent')(this)
      }
    }
    class Child extends Parent {
      static before = [mark('child')]
      model() {
        return this.response.locals.trail
      }
    }
    const use = (_request, response, next) => ((response.locals.trail = ['middleware']), setTimeout(next, 1))
    const files = {
      'app/steps/shop/load-cart.js':
        "export default async (route) => route.response.locals.trail.push('file')",
    }
    const { request } = await serveRoute(Child, {
      route: { use, before: [mark('map'), 'shop/loadCart'] },
      files,
    })
    await request.get('/items/1').expect(['middleware', 'map', 'file', 'parent', 'child'])
  })

  it("keeps a middleware's async context through the hooks", async () => {
    const storage = new AsyncLocalStorage()
    afterTest(() => storage.disable())
    const use = (request, _response, next) => storage.run(request.params.id, next)
    const Class = Route.extend({
      beforeModel: () => RSVP.resolve().then(() => delay(2)),
      model: () => ({ id: storage.getStore() }),
    })
    const { request } = await serveRoute(Class, { route: { use } })
    await Promise.all(['a', 'b', 'c', 'd'].map((id) => request.get(`/items/${id}`).expect({ id })))
  })

  it('merges state.out under the data, whatever kind of object that is', async () => {
    class Item {
      #secret = 'kept'
      name = 'item'
      get shout() {
        return this.#secret.toUpperCase()
      }
      toJSON() {
        return { name: this.name }
      }
    }
    const models = { plain: { name: 'plain' }, instance: new Item(), none: undefined, list: [1] }
    const { request } = await serveRoute(
      Route.extend({
        model() {
          return models[this.param('id')]
        },
      }),
      {
        route: { before: (route) => Object.assign(route.state.out, { name: 'out', user: 'ann' }) },
        files: { 'app/views/item.hbs': '{{name}} {{user}} {{shout}}' },
      },
    )
    await request.get('/items/plain.json').expect({ name: 'plain', user: 'ann' })
    await request.get('/items/none.json').expect({ name: 'out', user: 'ann' })
    await request.get('/items/instance.json').expect({ name: 'item', user: 'ann' })
    await request.get('/items/instance').expect('item ann KEPT')
    await request.get('/items/list.json').expect(200, [1])
  })

  it('tells a Route about its request and its place in the map', async () => {
    const Class = Route.extend({
      model() {
        const { path, method, templatePath, resource, resourceName } = this
        const values = ['id', 'q', 'toString'].map((name) => this.param(name, 'none'))
        return {
          path,
          method,
          templatePath,
          resource,
          resourceName,
          values,
          query: this.query(),
          body: this.body(),
          link: this.pathTo('item', { id: 2 }),
        }
      },
    })
    const { request } = await serveRoute(Class, { route: { resource: 'Model', resourceName: 'items' } })
    await request.get('/items/1?id=9&q=x').expect({
      ...{
        path: '/items/:id',
        method: 'get',
        templatePath: 'item',
        resource: 'Model',
        resourceName: 'items',
      },
      ...{ values: ['1', 'x', 'none'], query: { id: '9', q: 'x' }, body: {}, link: '/items/2' },
    })
  })

  it('redirects with 303 after any verb but GET and HEAD', async () => {
    const { request } = await serveRoute(
      Route.extend({
        enter() {
          return this.query().moved ? this.redirect(308, '/x') : this.redirect('/é\r\nA: b')
        },
      }),
    )
    await request.get('/items/1').expect(302).expect('Location', '/%C3%A9%0D%0AA:%20b')
    await request.delete('/items/1').expect(303)
    await request.delete('/items/1?moved=1').expect(308)
  })

  it('goes through a handle() that the class overrides', async () => {
    const calls = []
    class Wrapped extends Route {
      async handle(request, response) {
        calls.push('before')
        await super.handle(request, response)
        calls.push(`after ${response.statusCode}`)
      }
      async model() {
        throw 'no'
      }
    }
    await (await serveRoute(Wrapped)).request.get('/items/1').expect(400)
    expect(calls).to.eql(['before', 'after 400'])
  })

  it('publishes the timing of each stage, and which one answered', async () => {
    const messages = []
    const listener = (message) => messages.push(message)
    subscribe('waypost:hook', listener)
    afterTest(() => unsubscribe('waypost:hook', listener))
    const Class = Route.extend({ model: () => Promise.reject(new Error('lost')) })
    await (
      await serveRoute(Class, { route: { before: function audit() {} } })
    ).request
      .get('/items/1')
      .expect(500)
    expect(messages.map(({ name, answered, failure }) => [name, answered, failure?.reason.message])).to.eql([
      ['audit', false, undefined],
      ['enter', false, undefined],
      ['beforeModel', false, undefined],
      ['model', false, 'lost'],
      ['error', true, undefined],
    ])
    for (const { duration } of messages) expect(duration).to.be.at.least(0)
  })
})

describe('hash', () => {
  it('starts every value before it waits for any', async () => {
    let release
    const waiting = { then: (resolve) => (release = resolve) }
    const releasing = { then: (resolve) => (release(1), resolve(2)) }
    expect(await hash({ a: waiting, b: releasing, c: RSVP.resolve(3), d: 4 })).to.eql({
      a: 1,
      b: 2,
      c: 3,
      d: 4,
    })
  })
})
