import { expect } from 'chai'
import { expectAccessible, openPage } from '../support/browser.js'
import { LATEST, serveBlog, visitorOf } from './blog.js'

describe('the example in a browser', () => {
  it('is read, searched, paged and commented on without JavaScript', async function () {
    const page = await openPage(this, { javaScriptEnabled: false })
    const { url } = await serveBlog()
    const { follow, press, fill, sees } = visitorOf(page)
    const titles = () => page.locator('.entry h2').allTextContents()

    await page.goto(url)
    await follow('All posts')
    await follow('Older')
    await page.waitForURL('**/posts?page=2')
    expect(await titles())
      .to.have.length(4)
      .and.include('From SQLite to PostgreSQL')

    await follow('forms')
    await page.waitForURL('**/posts?tag=forms')
    expect(await titles()).to.eql(['Forms that remember what you typed', 'Test it as a visitor would'])

    await fill({ 'Search posts': 'token' })
    await press('Search')
    await sees('1 post for “token”')
    await follow('Forms that remember what you typed')

    await fill({ Name: ' ', Comment: 'Kept through a failure' })
    await press('Post comment')
    await sees('Name is required')
    await fill({ Name: 'A reader' })
    await press('Post comment')
    await page.waitForURL('**/posts/forms-that-remember#comments')
    expect(await page.locator('.comment p').allTextContents()).to.eql(['Kept through a failure'])
  })

  it('shows a comment in another window at once, as text, until it is deleted', async function () {
    const [reader, writer] = [await openPage(this), await openPage(this)]
    const { url, db } = await serveBlog()
    const { press, fill } = visitorOf(writer)
    await db.collection('posts').updateOne({ slug: 'one-map-for-everything' }, { slug: 'café' })
    await Promise.all([reader, writer].map((page) => page.goto(`${url}/posts/café`)))
    await reader.locator('.comment-list[aria-live]').waitFor()
    await visitorOf(reader).fill({ Comment: 'Half written' })

    await fill({ Name: '<i>A</i>', Comment: '<b>Live</b>' })
    await press('Post comment')

    await reader.locator('.comment:first-child', { hasText: /<i>A<\/i>.*\d{4}\s+<b>Live<\/b>/s }).waitFor()
    expect(await reader.getByRole('textbox', { name: 'Comment' }).inputValue()).to.equal('Half written')
    await db.collection('comments').deleteOne({ body: '<b>Live</b>' })
    await reader.getByText('<b>Live</b>').waitFor({ state: 'detached' })
    expect(await reader.locator('.comment strong').allTextContents()).to.eql(['Waypost'])
    expect([...reader.problems, ...writer.problems]).to.eql([])
  })

  it('is accessible on a dark phone, with a refused comment', async function () {
    const page = await openPage(this, { colorScheme: 'dark', viewport: { width: 360, height: 700 } })
    const { url } = await serveBlog()
    const { press, fill, sees } = visitorOf(page)

    await page.goto(url + LATEST)
    await fill({ Name: ' ', Comment: 'Hello' })
    await press('Post comment')
    await sees('Name is required')

    await page.locator('.error-summary:focus').waitFor()
    await expectAccessible(page)
    expect(page.problems).to.eql([])
  })
})
