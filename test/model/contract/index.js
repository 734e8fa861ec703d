import { aggregation } from './aggregation.js'
import { changes } from './changes.js'
import { documents } from './documents.js'
import { events } from './events.js'
import { filters } from './filters.js'
import { geo } from './geo.js'
import { hooks } from './hooks.js'
import { indexes } from './indexes.js'
import { live } from './live.js'
import { results } from './results.js'
import { search } from './search.js'
import { transactions } from './transactions.js'

const PARTS = {
  documents,
  filters,
  geo,
  changes,
  results,
  indexes,
  search,
  aggregation,
  transactions,
  hooks,
  events,
  live,
}

/**
 * What every store must do. Nothing in this folder imports from Node, so that it also runs in a browser.
 *
 * - `open(options)` opens the database under test.
 * - `cases` is test/cases/queries.json, as text.
 * - `lacks` gives the reason for each ability that cannot be tested here: `sharing` (opening again gives the same
 *   data), `listening` (to writes through another opening) or `asyncContext`.
 */
export function storeContract({ open, cases, lacks = {} }) {
  let made = 0
  const store = {
    cases,
    open,
    /** What the database has logged as errors. */
    logged: [],
    /** A collection that no other test uses. */
    collection: (options) => store.db.collection(`things${++made}`, options),
    async filled(docs, options) {
      const collection = store.collection(options)
      await collection.insertMany(docs)
      return collection
    },
    /** Runs `work` on a second opening of the same database. */
    async elsewhere(work) {
      const db = await open()
      try {
        return await work(db)
      } finally {
        await db.close()
      }
    },
    given: (ability) => (title, test) =>
      lacks[ability] ? it.skip(`${title} (${lacks[ability]})`) : it(title, test),
  }

  describe('contract', () => {
    before(async () => {
      const log = { debug() {}, error: ({ err }) => store.logged.push(err), isLevelEnabled: () => false }
      store.db = await open({ log })
    })
    after(() => store.db?.close())
    for (const [name, part] of Object.entries(PARTS)) describe(name, () => part(store))
  })
}
