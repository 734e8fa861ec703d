import { expect } from 'chai'
import { routesFile, serve } from '../../support/app.js'
import { openPage } from '../../support/browser.js'

describe('the indexeddb store from the module that an app serves', () => {
  it('keeps the records of a Resource across a reload, under the default CSP', async function () {
    const page = await openPage(this)
    const { url } = await serve({
      'app/routes.js': routesFile("this.get('/', 'home')"),
      'app/views/home.hbs': '<!doctype html><title>Home</title>',
    })
    async function addDraft(title) {
      const { openDatabase, Resource, z } = await import('/_waypost/resource.js')
      class Draft extends Resource.define('drafts', {
        attributes: { title: z.string() },
        indexes: [{ on: ['title'], unique: true }],
      }) {}
      await (await openDatabase('indexeddb:drafts')).register(Draft)
      return Draft.insert({ title }).then(
        ({ id }) => id,
        ({ errors }) => errors,
      )
    }
    const outcomes = []
    for (const title of ['First', 'First', 'Second']) {
      await page.goto(url)
      outcomes.push(await page.evaluate(addDraft, title))
    }
    expect(outcomes).to.eql([1, { title: ['Title is already taken'] }, 2])
    expect(page.problems).to.eql([])
  })
})
