import { once } from 'node:events'
import { chmodSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { openDatabase } from 'waypost/model'

const report = (value) => process.send({ report: value })

const programs = {
  /** Opens a database that may not exist yet, and counts in both of the ways that must be atomic. */
  async count(url, times) {
    report('ready')
    await once(process, 'message')
    const db = await openDatabase(url)
    const counters = db.collection('counters')
    await counters.ensureIndex('name', { unique: true })
    await counters.updateOne({ name: 'total' }, { $inc: { n: 0 } }, { upsert: true })
    for (let time = 0; time < times; time++) {
      await db.transaction(async () => {
        const { id, n } = await counters.findOne({ name: 'total' })
        await counters.update(id, { n: n + 1 })
      })
      if (time % 4 === 0) await counters.updateOne({ name: 'total' }, { $inc: { n: 1000 } })
    }
    await db.close()
  },

  /** Reports each write once it has resolved, until it is killed. */
  async write(url, round) {
    const db = await openDatabase(url)
    const [notes, debits, credits] = ['notes', 'debits', 'credits'].map((name) => db.collection(name))
    await notes.ensureIndex('key', { unique: true })
    const forever = async (name, write) => {
      for (let number = 0; ; number++) {
        const key = `${round}-${name}-${number}`
        await write(key)
        report(key)
      }
    }
    const transfer = (key) =>
      db.transaction(async () => {
        await debits.insert({ key })
        await new Promise(setImmediate)
        await credits.insert({ key })
      })
    const writers = ['a', 'b', 'c'].map((name) =>
      forever(name, (key) => notes.insert({ key, text: 'x'.repeat(3000) })),
    )
    await Promise.all([...writers, forever('transfer', transfer)])
  },

  async holdLock(url, name) {
    const db = await openDatabase(url)
    await db.lock(name, async () => {
      report('locked')
      await once(process, 'message')
    })
  },

  /** Writes while the file may not be written, and again once it may. Root may write anything, so it steps down. */
  async writeReadOnly(url, file) {
    // Loads the driver while its files can still be read.
    await (await openDatabase('sqlite::memory:')).close()
    if (process.getuid?.() === 0) process.setuid(65534)
    const first = await openDatabase(url)
    await first.collection('notes').insert({})
    await first.close()

    chmodSync(file, 0o444)
    const db = await openDatabase(url)
    const notes = db.collection('notes')
    const { code } = await notes.insert({}).catch((error) => error)
    const before = await notes.count()
    for (const name of readdirSync(dirname(file))) chmodSync(join(dirname(file), name), 0o644)
    await notes.insert({})
    const after = await notes.count()
    await db.close()
    return { code, before, after }
  },
}

// Nothing outlives a test run that was cut short.
process.on('disconnect', () => process.exit())

const result = await programs[process.argv[2]](...JSON.parse(process.argv[3]))
process.send({ result }, () => process.disconnect())
