import { readFileSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { openDatabase } from 'waypost/model'
import { storeContract } from './contract/index.js'

describe('the SQLite store', () => {
  let root
  before(async () => (root = await mkdtemp(join(tmpdir(), 'waypost-contract-'))))
  after(() => rm(root, { recursive: true, force: true }))

  storeContract({
    open: (options) => openDatabase('sqlite:storage/test.db', { ...options, root }),
    cases: readFileSync(new URL('../cases/queries.json', import.meta.url), 'utf8'),
  })
})
