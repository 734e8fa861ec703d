import { expect } from 'chai'
import { expectAccessible, openPage } from '../../support/browser.js'
import { serveWith } from '../../support/cli.js'
import { EVERY_TYPE, expectChecksToPass, expectTestsToPass, newApp } from './workbench.js'

const ALL_OPTIONAL = EVERY_TYPE.replace(/\S+/g, '$&:optional')

const BY_HAND = `import { Resource, z } from 'waypost/model'

export class Shop extends Resource.define('shops', {
  attributes: {
    slug: z.string().regex(/^[a-z-]+$/),
    motto: z.string().min(30).meta({ title: 'Their <own> words' }),
    stars: z.int().min(1).max(5),
    closedAt: z.date().nullable(),
    visits: z.int().default(0),
    secret: z.string().default('x'),
    address: z.object({ city: z.string() }).optional(),
  },
  ids: 'uuid',
  readonly: ['visits'],
  hidden: ['secret'],
}) {}
`

const guardAdmin = (app) =>
  app.edit('app/routes.ts', (text) =>
    text.replace(
      "this.get('/',",
      "this.namespace('admin', { before: 'requireUser', path: 'manage' }, function () {})\n  $&",
    ),
  )

async function generateAll(app, lines) {
  for (const line of lines) {
    const output = await app.generate(...[line].flat())
    expect(output, String(line)).not.to.include('warning')
  }
}

describe('generated apps pass their tests, `waypost check` and tsc', () => {
  for (const api of [false, true]) {
    it(`with every generator and type of field, nested and namespaced${api ? ', under --api' : ''}`, async () => {
      const app = await newApp({ api })
      await app.generate('auth')
      guardAdmin(app)
      await generateAll(app, [
        `scaffold post ${EVERY_TYPE}`,
        `scaffold draft ${ALL_OPTIONAL} post:references`,
        'scaffold posts/comment body:text user:references',
        'scaffold posts/comments/vote up:boolean',
        'scaffold admin/post',
        'scaffold admin/posts/comment',
        'scaffold admin/user',
        'resource api/v1/tag name:unique',
        'model category name parent:references=category',
        ['route posts/publish', { method: 'post' }],
        ['route admin/posts/drafts', { on: 'collection' }],
        ['route reports/yearly', { path: '/reports/:year' }],
        'route posts/comments/preview',
        'route posts/show',
        'route posts/update',
        'step shop/load-cart',
        'migration fill-titles',
      ])
      const [passed, findings] = await Promise.all([expectTestsToPass(app), expectChecksToPass(app)])
      expect(passed).to.be.above(55)
      expect(findings)
        .to.include('Anyone can write through posts/create')
        .and.not.include('admin/posts/create')
    })
  }

  it('with awkward names, and with a model written by hand', async () => {
    const app = await newApp({ files: { 'app/models/shop.ts': BY_HAND } })
    await generateAll(app, [
      'scaffold post title:string body:text published:boolean author:references',
      'scaffold person name',
      'scaffold news headline person:references',
      'scaffold BlogPost Title',
      'scaffold news/blog_comment comment:text',
      'scaffold class name',
      'scaffold classes/case field json:json yield:integer if:boolean lookup:email log:text length:number',
      'scaffold field label field:text',
      'scaffold client',
      'scaffold clients/page name',
      'scaffold clients/pages/note note',
      'scaffold shop',
      'scaffold shops/item name',
    ])
    const [passed] = await Promise.all([expectTestsToPass(app), expectChecksToPass(app)])
    expect(passed).to.be.above(80)
  })
})

describe('a generated app in a browser', () => {
  it('takes a visitor through sign-up, a guarded scaffold, a new password and sign-out, on accessible pages', async function () {
    const page = await openPage(this)
    const app = await newApp()
    await app.generate('auth')
    guardAdmin(app)
    await app.generate('scaffold admin/post title body:text published:boolean')
    const { url } = await serveWith('start', app.root, { DATABASE_URL: 'memory:' })
    const press = async (name, role = 'button') => {
      const control = page.getByRole('main').getByRole(role, { name, exact: true })
      await control.waitFor()
      await page.waitForLoadState()
      await expectAccessible(page)
      await control.click()
    }
    const fill = (label, text) => page.getByLabel(label, { exact: true }).fill(text)

    await page.goto(`${url}/manage/posts`)
    await press('Sign up', 'link')
    await fill('Email', 'user@example.com')
    await fill('Password', 'the first password')
    await press('Create account')
    await press('New post', 'link')
    await fill('Title', '<b>Hello</b>')
    await fill('Body', 'Text')
    await page.getByLabel('Published').check()
    await press('Create post')
    await page.getByText('Post created.').waitFor()
    expect(await page.getByRole('heading').textContent()).to.equal('<b>Hello</b>')

    await page.getByRole('link', { name: 'user@example.com' }).click()
    await fill('Current password', 'the first password')
    await fill('New password', 'the second password')
    await press('Change password')
    await page.getByText('Your password is changed').waitFor()
    await page.getByRole('button', { name: 'Sign out' }).click()
    await page.getByText('You are signed out.').waitFor()
    await page.goto(`${url}/manage/posts/1`)
    await fill('Email', 'user@example.com')
    await fill('Password', 'the second password')
    await press('Sign in')
    await press('All posts', 'link')
    await press('<b>Hello</b>', 'link')
    await press('Delete')
    await page.getByText('No posts yet.').waitFor()
    expect(page.problems).to.eql([])
  })
})
