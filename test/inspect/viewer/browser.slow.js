import { expect } from 'chai'
import express from 'express'
import { listen, routeFile, routesFile } from '../../support/app.js'
import { expectAccessible, openContext } from '../../support/browser.js'
import { serveShop } from './shop.js'
import { openViewer, shownPaths } from './viewer-page.js'

describe('the viewer in a browser, at length', () => {
  it('sends a body, and sends nothing to another origin', async function () {
    let strays = 0
    const other = await listen(express().use((_request, response) => response.send(String(++strays))))
    const files = { 'app/routes/unwritten.js': routeFile(`enter() { this.redirect('${other.url}') }`) }
    const { page, app } = await openViewer(this, { files })
    async function send(path, answer) {
      await page.fill('#url', path)
      await page.press('#url', 'Control+Enter')
      await page.locator('#response', { hasText: answer }).waitFor()
    }
    await send(`${other.url}/loop`, '"count": 0')
    await send(other.url.replace('http:', ''), '404')
    await send('/unwritten', 'another site')
    expect(strays).to.equal(0)

    await page.selectOption('#method', 'POST')
    await page.fill('#body', '{ "title": "Desk" }')
    await send('/items', '201')
    expect(await app.db.collection('items').get(1)).to.include({ title: 'Desk' })
  })

  it('lists, matches and shows a waterfall without JavaScript', async function () {
    const { page, request } = await openViewer(this, { javaScriptEnabled: false })
    await request.get('/loop')
    expect(await page.locator('#routes .route:visible').count()).to.equal(13)
    await page.fill('#url', '/itmes')
    await page.press('#url', 'Enter')
    await page.locator('#match', { hasText: 'The nearest' }).waitFor()
    await page.press('#request-list summary', 'Enter')
    await page.getByText('Show the waterfall').press('Enter')
    await page.locator('.waterfall', { hasText: 'items.get ×5' }).waitFor()
  })

  it('leaves the browser its connections with seven tabs open', async function () {
    const context = await openContext(this)
    const { url } = await serveShop()
    const tabs = await Promise.all(Array.from({ length: 7 }, () => context.newPage()))
    for (const tab of tabs) await tab.goto(`${url}/_routes`)
    await tabs[0].evaluate(() => fetch('/loop'))
    await tabs[6].locator('#request-list', { hasText: '/loop' }).waitFor()
  })

  it('lays out only the rows on screen of 2,000, and filters them all', async function () {
    const files = {
      'app/routes.js': routesFile(
        'for (let n = 0; n < 2000; n++) this.get(`/page-${n}`, "home", { as: `p${n}` })',
      ),
    }
    const { page } = await openViewer(this, { files })
    const drawn = await page.$$eval(
      '.path',
      (links) => links.filter((link) => link.checkVisibility({ contentVisibilityAuto: true })).length,
    )
    expect(drawn).to.be.below(200)
    await page.keyboard.type('/page-1999')
    expect(await shownPaths(page)).to.eql(['/page-1999'])
  })

  for (const [colorScheme, width] of [
    ['light', 1440],
    ['dark', 360],
  ]) {
    it(`passes axe-core and fits the window, ${colorScheme} at ${width} pixels`, async function () {
      const { page, url } = await openViewer(this, { colorScheme, viewport: { width, height: 1400 } })
      async function expectSound() {
        await expectAccessible(page)
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).to.be.at.most(width)
      }
      await page.fill('#url', '/loop')
      await page.click('#send')
      await page.click('[data-flagged=true] summary')
      await expectSound()
      for (const path of ['/fail', colorScheme === 'light' ? '/unwritten' : '/itmes']) {
        await page.goto(url + path)
        await expectSound()
      }
      expect(page.problems).to.eql([])
    })
  }
})
