import { build } from 'esbuild'
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { storeContract } from './contract/index.js'

const ENTRY = `
  import { addFieldOperators } from './query/filter.js'
  import { GEO_OPERATORS } from './query/geo/operators.js'
  export { openDatabase } from './model/open.js'
  addFieldOperators(GEO_OPERATORS)`

describe('the model bundled for a browser, with no Node module in reach', () => {
  let bundle

  before(async () => {
    const { outputFiles } = await build({
      stdin: { contents: ENTRY, resolveDir: fileURLToPath(new URL('../../dist', import.meta.url)) },
      bundle: true,
      write: false,
      platform: 'browser',
      format: 'iife',
      globalName: 'model',
      define: { 'globalThis.process': 'undefined', 'globalThis.setImmediate': 'undefined' },
    })
    bundle = new Function(`${outputFiles[0].text}; return model`)()
  })

  const alone = 'each memory database is its own'
  storeContract({
    open: (options) => bundle.openDatabase('memory:', options),
    cases: readFileSync(new URL('../cases/queries.json', import.meta.url), 'utf8'),
    lacks: { sharing: alone, listening: alone, asyncContext: 'browsers have no AsyncLocalStorage' },
  })
})
