import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { openDatabase } from 'waypost/model'
import { createPostgresDatabase, requirePostgres } from './postgres.js'

/** Adds options to a database URL. */
export function withOptions(url, options) {
  const [address, query] = url.split('?')
  return `${address}?${new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(query)), ...options })}`
}

/**
 * Gives each test in the enclosing `describe` an empty database: `{ url, folder, file, open(options) }`.
 * Whatever `open` opened is closed after the test.
 */
export function useDatabase(store) {
  const opened = []
  const place = {
    store,
    async open(options = {}, url = place.url) {
      const db = await openDatabase(withOptions(url, options))
      opened.push(db)
      return db
    },
  }
  if (store === 'postgres') {
    before(function () {
      requirePostgres(this)
    })
  }
  beforeEach(async () => {
    place.folder = await mkdtemp(join(tmpdir(), 'waypost-store-'))
    place.file = join(place.folder, 'app.db')
    Object.assign(
      place,
      store === 'postgres' ? await createPostgresDatabase() : { url: `sqlite:${place.file}` },
    )
  })
  afterEach(async () => {
    await Promise.all(opened.splice(0).map((db) => db.close()))
    await place.drop?.()
    await rm(place.folder, { recursive: true })
  })
  return place
}

export function describeSqlStores(title, define) {
  for (const store of ['sqlite', 'postgres'])
    describe(`${title} (${store})`, () => define(useDatabase(store)))
}

/** Resolves to the error that the promise rejects with. */
export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error('Expected a rejection')),
    (error) => error,
  )
}

export async function until(condition) {
  for (const deadline = Date.now() + 14_000; !(await condition()); await setTimeout(5)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`)
  }
}

/** Opens a transaction, runs `work` in it, and keeps it open until the returned function is called. */
export async function holdTransaction(db, work) {
  let finish, done
  await new Promise((resolve, reject) => {
    done = db.transaction(async () => {
      await work()
      await new Promise((release) => resolve((finish = release)))
    })
    done.catch(reject)
  })
  return () => {
    finish()
    return done
  }
}
