import { join } from 'node:path'
import Sqlite from 'better-sqlite3'
import { expect } from 'chai'
import { eventually } from '../support/app.js'
import { expectStored, startCommenters } from '../support/commenters.js'
import { copyExample, setUpBlog, startExample } from '../support/example-server.js'
import { LENGTHS } from './lengths.js'

describe('the example, stopped under load', () => {
  let root, file
  beforeEach(() => {
    root = copyExample()
    file = join(root, 'storage/app.db')
  })

  /** Starts it on the same database again and again, each time to stop it at another point of its work. */
  async function stopRepeatedly(signal) {
    const rounds = []
    while (rounds.length < LENGTHS.stops) {
      const server = await startExample(root)
      if (rounds.length === 0) await setUpBlog(server)
      const load = startCommenters(server)
      await load.progress(30 + 7 * rounds.length)
      const { code } = await server.stop(signal)
      await load.stop()
      rounds.push({ ...load, code })
    }
    const all = (key) => rounds.flatMap((round) => round[key])
    expect(all('refusals')).to.eql([])
    return { all, stored: await expectStored(`sqlite:${file}`, all('acknowledged')) }
  }

  // A new connection that is refused, or reset while the system has it queued, was never accepted.
  const dropped = (failures) => failures.filter(({ reusedSocket }) => reusedSocket)

  it('answers every request on an accepted connection after SIGTERM, and exits 0', async () => {
    const { all, stored } = await stopRepeatedly('SIGTERM')
    expect([dropped(all('failures')), [...new Set(all('code'))]]).to.eql([[], [0]])
    expect(stored).to.have.length(all('acknowledged').length)
  })

  it('loses no acknowledged write to SIGKILL, and leaves a sound file', async () => {
    const { all } = await stopRepeatedly('SIGKILL')
    expect(dropped(all('failures')), 'requests that the kill cut off').not.to.eql([])
    const sqlite = new Sqlite(file)
    const verdict = sqlite.pragma('integrity_check', { simple: true })
    sqlite.close()
    expect(verdict).to.equal('ok')
  })

  it('goes on writing when a worker is killed, and serves from its replacement', async () => {
    const server = await startExample(root, { flags: ['--workers', '2'] })
    await setUpBlog(server)
    const load = startCommenters(server)
    const [first, second] = server.pids()
    await load.progress(30)
    process.kill(first, 'SIGKILL')
    await load.progress(30)
    await eventually(() => server.pids().length === 3, 60_000)
    // Kept-alive connections stay with the survivor, so the replacement needs new clients.
    await load.stop()
    const replacement = new RegExp(`"pid":${server.pids()[2]}\\b`)
    const acknowledged = [...load.acknowledged]
    await eventually(async () => {
      const burst = startCommenters(server)
      await burst.stop()
      acknowledged.push(...burst.acknowledged)
      return replacement.test(server.output)
    }, 60_000)

    const last = startCommenters(server)
    await last.progress(30)
    expect(server.pids()).to.have.length(3).and.include(second)
    expect((await server.stop()).code).to.equal(0)
    await last.stop()
    expect([load.refusals, last.refusals, dropped(last.failures)]).to.eql([[], [], []])
    await expectStored(`sqlite:${file}`, [...acknowledged, ...last.acknowledged])
  })
})
