import { randomUUID } from 'node:crypto'
import { setTimeout as delay } from 'node:timers/promises'
import { expect } from 'chai'
import { openDatabase } from 'waypost/model'
import { afterTest, eventually } from './app.js'
import { POST } from './example-server.js'
import { Visitor } from './visitor.js'

export function comment(visitor, body = randomUUID(), headers = {}) {
  return visitor.send('POST', `${POST}/comments`, { json: { comment: { author: 'Load', body } }, headers })
}

/** Six clients that post comments until `stop()`, whatever the answers. */
export function startCommenters(...servers) {
  const load = { acknowledged: [], refusals: [], failures: [] }
  let stopped = false

  async function keepCommenting(visitor) {
    while (!stopped) {
      const answer = await comment(visitor).catch((error) => void load.failures.push(error))
      if (answer?.status === 201) load.acknowledged.push(answer.body.comment)
      else await delay(20)
      if (answer && answer.status !== 201) load.refusals.push(answer.status)
    }
    visitor.leave()
  }

  const running = Promise.all(Array.from({ length: 6 }, () => keepCommenting(new Visitor(...servers))))
  load.stop = () => ((stopped = true), running)
  /** Waits for this many more to be acknowledged. */
  load.progress = (count) => {
    const goal = load.acknowledged.length + count
    return eventually(() => load.acknowledged.length >= goal, 60_000)
  }
  afterTest(load.stop)
  return load
}

/** Fails unless each acknowledged comment is stored under its id, and nothing twice. Gives all that are stored. */
export async function expectStored(url, acknowledged) {
  const db = await openDatabase(url)
  try {
    const stored = await db.collection('comments').find()
    const bodies = new Map(stored.map(({ id, body }) => [id, body]))
    expect(acknowledged.filter(({ id, body }) => bodies.get(id) !== body)).to.eql([])
    expect(new Set(bodies.values()).size).to.equal(stored.length)
    expect(await db.collection('comments').count({ postId: 1 })).to.equal(stored.length)
    return stored
  } finally {
    await db.close()
  }
}
