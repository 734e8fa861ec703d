import { readFileSync } from 'node:fs'
import { openDatabase } from 'waypost/model'
import { storeContract } from './contract/index.js'

const alone = 'each memory database is its own'

describe('the memory store', () => {
  storeContract({
    open: (options) => openDatabase('memory:', options),
    cases: readFileSync(new URL('../cases/queries.json', import.meta.url), 'utf8'),
    lacks: { sharing: alone, listening: alone },
  })
})
