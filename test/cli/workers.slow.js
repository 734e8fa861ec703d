import { expect } from 'chai'
import { eventually, writeFiles } from '../support/app.js'
import { isRunning, serveWith, startWaypost, waypost } from '../support/cli.js'
import { expectGracefulStop } from './graceful-stop.js'
import { greeting, servedApp } from './served-app.js'

const NEW_CONNECTION = { headers: { connection: 'close' } }
const env = { SECRET_KEY: 'tests-only-'.repeat(4), HOST: '127.0.0.1', PORT: '0' }

async function workersOf(server, count) {
  const pids = new Set()
  await eventually(
    async () => pids.add((await server.json('/info', NEW_CONNECTION)).pid).size === count,
    60_000,
  )
  return [...pids]
}

describe('waypost start --workers', () => {
  it('shares the port, replaces a worker that dies, and stops gracefully', async () => {
    const root = servedApp()
    const server = await serveWith('start --workers 2', root)
    const [killed, survivor] = await workersOf(server, 2)
    process.kill(killed, 'SIGKILL')
    await server.printed(new RegExp(`Worker ${killed} ended with SIGKILL`))
    const workers = await workersOf(server, 2)
    expect(workers).to.include(survivor).and.not.include(killed)
    await expectGracefulStop(server, root)
    expect(workers.filter(isRunning)).to.eql([])
  })

  it('stops gracefully while later workers are still starting', async () => {
    const cwd = servedApp({
      'app/config.js': `import cluster from 'node:cluster'
        if (cluster.worker.id === 2) await new Promise(() => console.log('The second is starting'))
        export default {}`,
    })
    const server = startWaypost('start --workers 2', { cwd, env })
    await server.printed(/The second is starting/)
    const { code, stderr } = await server.stop()
    expect([code, stderr]).to.eql([0, ''])
  })

  it('drops no accepted request when it is stopped under load', async () => {
    const root = servedApp()
    const server = await serveWith('start --workers 2', root)
    let saved = 0
    async function keepSaving() {
      for (;;) {
        const response = await fetch(`${server.url}/save`, { method: 'POST' }).catch(() => undefined)
        if (!response) return
        expect(await response.json()).to.have.property('id')
        saved++
      }
    }
    const clients = Promise.all(Array.from({ length: 8 }, keepSaving))
    await eventually(() => saved > 200, 60_000)
    expect((await server.stop()).code).to.equal(0)
    await clients
    const { collections } = JSON.parse((await waypost('db status --json', { cwd: root })).stdout)
    expect(collections.find(({ name }) => name === 'notes').documents).to.equal(saved)
  })

  it('waits longer each time that a replacement fails, while the others serve', async () => {
    const root = servedApp()
    const server = await serveWith('start --workers 2', root)
    const [killed, survivor] = await workersOf(server, 2)
    writeFiles(root, { 'shared/greeting.js': "throw new Error('Half deployed')\nexport let greeting" })
    process.kill(killed, 'SIGKILL')
    await server.printed(/in 250 ms[^]*Half deployed[^]*in 500 ms[^]*in 1000 ms/)
    expect(await workersOf(server, 1)).to.eql([survivor])
    writeFiles(root, { 'shared/greeting.js': greeting('mended') })
    expect(await workersOf(server, 2)).to.include(survivor)
  })

  it('tells a mistake once and exits 1, if the app cannot start', async () => {
    const cwd = servedApp({ 'app/routes/info.js': "throw new Error('Broken')" })
    const { code, stderr } = await waypost('start --workers 3', { cwd, env })
    expect([code, stderr]).to.eql([1, 'FILE_LOAD_FAILED app/routes/info.js:1  Broken\n'])
  })

  it('says so when the port is taken', async () => {
    const cwd = servedApp()
    const { port } = await serveWith('start', cwd)
    for (const flags of ['', ' --workers 2']) {
      const { code, stderr } = await waypost(`start --port ${port}${flags}`, { cwd, env })
      expect([code, stderr.split(' ')[0]]).to.eql([1, 'CLI_PORT_TAKEN'])
    }
  })

  it('refuses to give each worker a database of its own', async () => {
    const { code, stderr } = await waypost('start --workers 2', {
      cwd: servedApp(),
      env: { ...env, DATABASE_URL: 'memory:' },
    })
    expect([code, stderr.split(' ')[0]]).to.eql([1, 'CLI_WORKERS_SHARE_NOTHING'])
  })

  it('kills a worker that is stuck, and exits 1', async () => {
    const server = await serveWith(
      'start --workers 1',
      servedApp({ 'app/config.js': 'export default { closeTimeLimit: 0 }' }),
    )
    const stuck = fetch(`${server.url}/hang`).catch(() => {})
    await server.printed(/The loop has begun/)
    const { code, stderr } = await server.stop()
    expect([code, stderr.split(' ')[0]]).to.eql([1, 'CLI_STOP_FAILED'])
    await stuck
  })
})
