import { expect } from 'chai'
import { expectAccessible, openPage } from '../support/browser.js'
import { FULL, things } from './things.js'

const LAYOUT = `<!doctype html><html lang="en"><title>Things</title><main>{{yield}}</main></html>`

describe('A form written from a model, in Chromium', () => {
  it('passes its own validation untouched, changes nothing, and focuses its summary after a failure', async function () {
    const { url, Thing } = await things(undefined, { 'app/views/layouts/application.hbs': LAYOUT })
    const page = await openPage(this, { timezoneId: 'America/St_Johns' })
    for (const fields of [FULL, { name: 'Bare' }]) {
      const before = await Thing.insert(fields)
      await page.goto(`${url}/things/${before.id}/edit`)
      await page.getByRole('button', { name: 'Save thing' }).click()
      await page.waitForURL(`${url}/things/${before.id}`, { timeout: 10_000 })
      expect((await Thing.get(before.id)).toJSON()).to.deep.equal(before.toJSON())
    }

    await page.goto(`${url}/things/1/edit`)
    await page.getByLabel('City').clear()
    await page.getByRole('button', { name: 'Save thing' }).click()
    await page.locator('.error-summary:focus').getByRole('link').click()
    expect(await page.evaluate(() => document.activeElement.id)).to.equal('thing-1-address-city')
    await expectAccessible(page)
  })
})
