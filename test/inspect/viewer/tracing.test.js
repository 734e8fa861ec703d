import { AsyncLocalStorage } from 'node:async_hooks'
import { channel, subscribe, unsubscribe } from 'node:diagnostics_channel'
import { expect } from 'chai'
import { afterTest } from '../../support/app.js'
import { serveShop } from './shop.js'

describe('the tracing channels', () => {
  it('tie each query and view to its request, through a bound store', async () => {
    const { request, app } = await serveShop({}, { environment: 'production' })
    const [current, seen, tables] = [new AsyncLocalStorage(), {}, new Set()]
    const requests = channel('waypost:request')
    requests.bindStore(current, ({ request, routes }) => {
      tables.add(routes)
      return (seen[request.url] = [])
    })
    afterTest(() => requests.unbindStore(current) && current.disable())
    const note = ({ operation, hidden, view }) => current.getStore().push(view ?? `${operation} ${hidden}`)
    for (const name of ['waypost:query', 'waypost:render']) {
      subscribe(name, note)
      afterTest(() => unsubscribe(name, note))
    }
    await Promise.all(['/loop?times=1', '/loop.json?times=2'].map((path) => request.get(path).expect(200)))
    expect(seen).to.eql({
      '/loop?times=1': ['get margin', 'count margin', 'loop'],
      '/loop.json?times=2': ['get margin', 'get margin', 'count margin'],
    })
    expect([...tables]).to.have.members([app.routes])
  })
})
