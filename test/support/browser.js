import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, join } from 'node:path'
import { expect } from 'chai'
import { afterTest } from './app.js'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]
const TIME_LIMIT = 60_000

let launching

// Outside any `describe`, so it runs once, when all the tests have.
after(async function () {
  this.timeout(TIME_LIMIT)
  await (await launching)?.close()
})

function findChromium() {
  const folders = process.env.PATH.split(delimiter)
  const onPath = folders.flatMap((folder) => NAMES.map((name) => join(folder, name)))
  return process.env.CHROMIUM_PATH ?? onPath.find(existsSync)
}

/** The one Chromium of this run. Without any, `test` (mocha's `this`) is skipped, or fails under CI. */
function sharedBrowser(test) {
  const executablePath = findChromium()
  if (!executablePath) {
    const missing = 'This test needs Chromium: put it on PATH, or set CHROMIUM_PATH'
    if (process.env.CI) throw new Error(missing)
    console.warn(`\nSkipped ${test.test.fullTitle()}. ${missing}`)
    test.skip()
  }
  test.timeout(Math.max(test.timeout(), TIME_LIMIT))
  return (launching ??= import('playwright-core').then(({ chromium }) =>
    chromium.launch({ executablePath, args: OFFLINE }),
  ))
}

/** A browser profile with its own cookies and storage, closed after the test. `options` are Playwright's. */
export async function openContext(test, options) {
  const context = await (await sharedBrowser(test)).newContext(options)
  afterTest(() => context.close())
  return context
}

/** A tab in a profile of its own. `page.problems` collects uncaught errors and breaches of the CSP. */
export async function openPage(test, options) {
  const page = await (await openContext(test, options)).newPage()
  const problems = []
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('console', (line) => /Content.Security.Policy/i.test(line.text()) && problems.push(line.text()))
  return Object.assign(page, { problems })
}

/** Fails if axe-core finds a serious or critical violation in the page as it is now. */
export async function expectAccessible(page) {
  // Evaluated, since the page's CSP would refuse a script tag.
  if (!(await page.evaluate(() => 'axe' in window)))
    await page.evaluate(createRequire(import.meta.url)('axe-core').source)
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }))
  const serious = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`))
  expect(serious, serious.join('\n\n')).to.have.length(0)
}
