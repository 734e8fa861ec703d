import { expect } from 'chai'
import { routesFile } from '../../support/app.js'
import { expectAccessible } from '../../support/browser.js'
import { MARKUP } from './shop.js'
import { openViewer, shownPaths } from './viewer-page.js'

const focused = (page) => page.evaluate(() => document.activeElement.id || document.activeElement.textContent)

describe('the viewer in a browser', () => {
  it('filters, tries and sends a route from the keyboard, and opens its waterfall', async function () {
    const { page, app, url } = await openViewer(this)
    const origins = new Set()
    page.on('request', (request) => origins.add(new URL(request.url()).origin))
    await app.db.collection('items').insert({ title: 'Lamp' })
    await page.keyboard.type('/get default')
    expect(await shownPaths(page)).to.eql(['/items', '/items/:id', '/admin/items'])
    expect(await page.textContent('#shown')).to.equal('3 of 13 routes')
    for (const key of ['ArrowDown', 'ArrowDown']) await page.keyboard.press(key)
    expect(await focused(page)).to.equal('/items/:id')
    for (const key of ['Enter', '1']) await page.keyboard.press(key)
    await page.locator('#match', { hasText: '{ "id": "1" }' }).waitFor()
    await page.keyboard.press('Control+Enter')
    await page.locator('#response', { hasText: '"title": "Lamp"' }).waitFor()
    await page.locator('[open] .waterfall', { hasText: 'respond answered' }).waitFor()
    await expectAccessible(page)

    await page.reload()
    expect(await shownPaths(page)).to.have.length(3)
    expect(await page.inputValue('#url')).to.equal('/items/1')
    await page.press('#filter', 'Escape')
    for (const name of ['POST', 'DELETE', 'Default action']) await page.getByRole('button', { name }).click()
    expect(await shownPaths(page)).to.eql(['/items', '/admin/items/:id'])
    expect([...origins, ...page.problems]).to.eql([url])
  })

  it('shows markup from paths, params, headers, bodies and errors as text', async function () {
    const files = { 'app/routes.js': routesFile(`this.post('/<b>/:id', 'fail')\nthis.get('/fail')`) }
    const { page, request, url } = await openViewer(this, { files })
    const [text, why] = [{ hasText: MARKUP }, `why=${encodeURIComponent(MARKUP)}`]
    const path = `/%3Cb%3E/${encodeURIComponent(MARKUP)}?${why}`
    await request
      .post(path)
      .set('X-Note', MARKUP)
      .send({ [MARKUP]: MARKUP })
      .expect(500)
    // It arrives by itself, in a list that was empty.
    await page.click('#request-list summary')
    await page.locator('.detail .note', text).waitFor()
    expect(await page.locator('.detail dd', text).count()).to.equal(3)
    await page.selectOption('#method', 'POST')
    await page.selectOption('#accept', 'HTML')
    await page.fill('#url', path)
    await page.click('#send')
    await page.locator('#match', text).waitFor()
    await page.locator('#response pre', { hasText: '<h1>' }).waitFor()
    expect(await shownPaths(page)).to.include('/<b>/:id')
    expect(await page.locator('img, .path b').count()).to.equal(0)

    for (const address of [`/fail?${why}`, `/_routes?url=${encodeURIComponent(`">${MARKUP}`)}`]) {
      await page.goto(url + address)
      expect(await page.locator('img').count()).to.equal(0)
    }
    expect(await page.inputValue('#url')).to.equal(`">${MARKUP}`)
    expect(page.problems).to.eql([])
  })
})
