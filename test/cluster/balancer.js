import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { pipeline } from 'node:stream'
import { afterTest } from '../support/app.js'

/** Hands each connection to the next server, alive or not. `open` maps its connections to their servers. */
export async function startBalancer(servers) {
  const open = new Map()
  let turn = 0
  const balancer = createServer((client) => {
    const server = servers[turn++ % servers.length]
    open.set(client, server)
    pipeline(client, connect(server.port, '127.0.0.1'), client, () => open.delete(client))
  })
  afterTest(() => {
    balancer.close()
    for (const client of open.keys()) client.destroy()
  })
  await once(balancer.listen(0, '127.0.0.1'), 'listening')
  return { url: `http://127.0.0.1:${balancer.address().port}`, open }
}
