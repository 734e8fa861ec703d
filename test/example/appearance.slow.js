import { expect } from 'chai'
import { expectAccessible, openPage } from '../support/browser.js'
import { ACCOUNT, DRAFT_ID, LATEST, serveBlog } from './blog.js'

const PUBLIC = [
  '/',
  '/about',
  '/posts',
  '/posts?tag=json&q=none',
  LATEST,
  `${LATEST}/comments`,
  '/nowhere',
  '/sign-up',
]
const PRIVATE = [
  '/sign-in',
  '/admin/posts',
  `/admin/posts/${DRAFT_ID}`,
  `/admin/posts/${DRAFT_ID}/edit`,
  '/admin/comments',
  '/account',
]

describe('every page of the example', () => {
  for (const [colorScheme, width] of [
    ['light', 320],
    ['dark', 1280],
  ]) {
    it(`is accessible and fits ${width} pixels in ${colorScheme}`, async function () {
      const page = await openPage(this, { colorScheme, viewport: { width, height: 700 } })
      const { url, client, setupCode } = await serveBlog()
      await client.post(`${LATEST}/comments`, { json: { author: 'W'.repeat(60), body: 'w'.repeat(500) } })
      async function inspect(path) {
        await page.goto(url + path)
        await expectAccessible(page)
        expect(await page.evaluate(() => document.documentElement.scrollWidth), path).to.be.at.most(width)
      }

      for (const path of PUBLIC) await inspect(path)
      const created = await page.request.post(`${url}/sign-up.json`, {
        data: { ...ACCOUNT, code: setupCode() },
      })
      expect(created.status()).to.equal(201)
      for (const path of PRIVATE) await inspect(path)
      expect(page.problems).to.eql([])
    })
  }
})
