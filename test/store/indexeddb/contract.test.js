/* global storeContract, openDatabase */
import { readFileSync } from 'node:fs'
import { expect } from 'chai'
import { MOCHA, openSite } from './site.js'

const cases = readFileSync(new URL('../../cases/queries.json', import.meta.url), 'utf8')
const asyncContext = 'browsers have no AsyncLocalStorage'
const alone = 'each memory database is its own'

/** Runs in the page. */
function runContract({ url, cases, lacks }) {
  mocha.setup({ ui: 'bdd', timeout: 30_000, reporter: class {} })
  storeContract({ open: (options) => openDatabase(url, options), cases, lacks })
  const outcome = { passed: 0, skipped: [], failures: [] }
  return new Promise((resolve) =>
    mocha
      .run(() => resolve(outcome))
      .on('pass', () => outcome.passed++)
      .on('pending', ({ title }) => outcome.skipped.push(title))
      .on('fail', (test, error) => outcome.failures.push(`${test.fullTitle()}\n${error.stack}`)),
  )
}

describe('the store contract in Chromium', () => {
  for (const [url, lacks] of [
    ['memory:', { asyncContext, sharing: alone, listening: alone }],
    ['indexeddb:contract', { asyncContext }],
  ]) {
    it(`is met by ${url}`, async function () {
      this.timeout(180_000)
      const tab = await (await openSite(this)).openTab()
      await tab.addScriptTag({ path: MOCHA })
      const { passed, skipped, failures } = await tab.evaluate(runContract, { url, cases, lacks })
      expect(failures, failures.join('\n\n')).to.have.length(0)
      expect(passed).to.be.above(10 * skipped.length)
    })
  }
})
