import { expect } from 'chai'
import { expectAccessible, openPage } from '../support/browser.js'
import { ACCOUNT, serveBlog, visitorOf } from './blog.js'

describe("the example's admin area in a browser", () => {
  it('is set up, signed in to, written, edited, published and deleted', async function () {
    const page = await openPage(this)
    const { url, client, setupCode } = await serveBlog()
    const { follow, press, fill, sees } = visitorOf(page)
    const publicStatus = async () => (await client.get('/posts/hello-there')).status

    await page.goto(`${url}/admin`)
    await fill({ 'Setup code': setupCode(), Email: ACCOUNT.email, Password: ACCOUNT.password })
    await press('Create account')
    await press('Sign out')
    await sees('You are signed out')
    await page.goto(`${url}/admin/posts/new`)
    await fill({ Email: ACCOUNT.email, Password: 'not the password' })
    await press('Sign in')
    await sees('The email or the password is wrong')
    await fill({ Password: ACCOUNT.password })
    await press('Sign in')

    await fill({ Title: 'Hello there', Body: 'A *first* try', 'Tags 1': 'News' })
    await expectAccessible(page)
    await press('Create post')
    await sees('Post created')
    await follow('Edit')
    await fill({ Body: 'A *second* try' })
    await press('Save post')
    await sees('Post saved')
    expect(await publicStatus()).to.equal(404)

    await press('Publish')
    await page.waitForURL('**/posts/hello-there')
    expect(await page.locator('.prose em').textContent()).to.equal('second')
    expect(await publicStatus()).to.equal(200)

    await fill({ Name: 'A reader', Comment: 'Unwelcome' })
    await press('Post comment')
    await page.waitForURL('**#comments')
    await follow('Admin')
    await page.getByRole('navigation', { name: 'Admin' }).getByText('Comments').click()
    await press('Delete the comment by A reader')
    await sees('Comment deleted')
    expect((await client.get('/posts/hello-there.json')).body.comments).to.eql([])

    await follow('Admin')
    await follow('Hello there')
    await page.getByText('Delete…').click()
    await press('Delete, with its comments')
    await sees('Post deleted')
    expect(await publicStatus()).to.equal(404)
    expect(page.problems).to.eql([])
  })
})
