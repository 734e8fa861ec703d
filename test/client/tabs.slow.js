import { expect } from 'chai'
import { eventually } from '../support/app.js'
import { openContext, openPage } from '../support/browser.js'
import { FILES, MAP, shows } from './list-page.js'
import { countStreams, serveBlog } from './support.js'

describe('a live query in a browser', () => {
  describe('with two tabs whose headers come to differ', () => {
    async function openTabs(test) {
      const context = await openContext(test)
      const { url, Post } = await serveBlog(MAP, FILES, { live: { streamTime: 200 } })
      await Post.insertMany([{ title: 'hers' }, { title: 'his', owner: 'bob' }])
      const [follower, leader] = [await context.newPage(), await context.newPage()]
      for (const tab of [follower, leader]) {
        await tab.goto(`${url}/?likes=0`)
        await shows(tab, '[hers]')
      }
      return { follower, leader, Post }
    }

    it('gives each what its own allow', async function () {
      const { follower, leader } = await openTabs(this)
      await follower.evaluate(() => (window.user = 'bob'))
      await shows(follower, '[his]')
      await shows(leader, '[hers]')
    })

    it('goes on in one when those of the other fail', async function () {
      const { follower, leader, Post } = await openTabs(this)
      await leader.evaluate(() => (window.user = null))
      await eventually(() => leader.evaluate(() => window.failure))
      await Post.insert({ title: 'more' })
      await shows(follower, '[hers,more]')
      expect(await follower.evaluate(() => window.failure)).to.equal(undefined)
    })
  })

  it('replaces a silent stream as soon as the device wakes, or the network returns', async function () {
    const page = await openPage(this)
    const { url, server, Post } = await serveBlog(MAP, FILES, { live: { heartbeatTime: 60_000 } })
    const open = countStreams(server)
    await page.goto(`${url}/?likes=0`)
    await shows(page, '[]')
    function missWrite(title) {
      for (const response of open) response.write = () => true
      return Post.insert({ title })
    }

    await missWrite('a')
    await page.evaluate(() => {
      // The clock has gone on, and the timers have not.
      const later = Date.now() + 3_600_000
      Date.now = () => later
      document.dispatchEvent(new Event('visibilitychange'))
    })
    await shows(page, '[a]')
    await missWrite('b')
    await page.evaluate(() => window.dispatchEvent(new Event('online')))
    await shows(page, '[a,b]')
  })
})
