import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import express from 'express'
import { listen, REPOSITORY } from '../../support/app.js'
import { openContext } from '../../support/browser.js'

const ENTRY = `
  import { openDatabase } from 'waypost/client'
  import { expect } from 'chai'
  import { storeContract } from './test/model/contract/index.js'
  import * as helpers from './test/model/contract/helpers.js'
  Object.assign(window, { openDatabase, expect, storeContract, ...helpers })`

const PAGE = '<!doctype html><meta charset="utf-8"><script src="/bundle.js"></script>'

let bundling

/**
 * A browser profile, and a site whose page has `openDatabase`, chai's `expect`, the contract suite and its helpers
 * as globals. `openTab()` gives a tab on that page.
 */
export async function openSite(test) {
  const context = await openContext(test)
  bundling ??= build({ stdin: { contents: ENTRY, resolveDir: REPOSITORY }, bundle: true, write: false })
  const [bundle] = (await bundling).outputFiles
  const { url } = await listen(
    express()
      .get('/', (request, response) => response.send(PAGE))
      .get('/bundle.js', (request, response) => response.type('js').send(bundle.text)),
  )
  async function openTab() {
    const tab = await context.newPage()
    await tab.goto(url)
    return tab
  }
  return { url, context, openTab }
}

export const MOCHA = fileURLToPath(import.meta.resolve('mocha/mocha.js'))
