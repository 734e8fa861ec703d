import { readFileSync } from 'node:fs'
import { openDatabase } from 'waypost/model'
import { createPostgresDatabase, requirePostgres } from '../support/postgres.js'
import { storeContract } from './contract/index.js'

describe('the PostgreSQL store', () => {
  let database
  before(async function () {
    requirePostgres(this)
    database = await createPostgresDatabase()
  })
  after(() => database?.drop())

  storeContract({
    open: (options) => openDatabase(database.url, options),
    cases: readFileSync(new URL('../cases/queries.json', import.meta.url), 'utf8'),
  })
})
