import { expect } from 'chai'
import { failureOf } from '../support/app.js'
import { open, RUNTIMES } from './view-folder.js'

describe('errors in views', () => {
  for (const [mistake, template, line] of [
    ['a bad expression', 'a\n\n{{a b=}}', 3],
    ['a block closed by another name', '\n{{#if a}}\n{{/each}}', 2],
    ['a block that is never closed', '\n{{#if a}}\n{{#each b}}\n{{/each}}\n\n', 2],
    ['a comment that is never closed', '\n{{!-- a', 2],
    ['a partial with two contexts', '\n\n\n{{> a b c}}', 4],
  ]) {
    it(`stops a production start at ${mistake}, and fails only that view in development`, async () => {
      const files = { 'views/good.hbs': 'good', 'views/partials/bad.hbs': template }
      const error = await failureOf(() => open(files))
      expect([error.code, error.place.line]).to.eql(['VIEW_SYNTAX_ERROR', line])

      const { render, path } = await open({ ...files, 'views/page.hbs': '{{> bad}}' }, { cache: false })
      expect(render('good')).to.equal('good')
      expect((await failureOf(() => render('page'))).place).to.eql({
        file: path('views/partials/bad.hbs'),
        line,
      })
    })
  }

  for (const [runtime, prefix] of Object.entries(RUNTIMES)) {
    const cause = new Error('Out of ink')
    const helpers = {
      explode() {
        throw cause
      },
    }
    for (const [template, code, text] of [
      ['{{> nva}}', 'VIEW_PARTIAL_NOT_FOUND', "Did you mean 'nav'?"],
      ['{{formatDat 1}}', 'VIEW_HELPER_NOT_FOUND', "Did you mean 'formatDate'?"],
      ['{{#unknown a=1}}{{/unknown}}', 'VIEW_HELPER_NOT_FOUND', "'unknown'"],
      ['{{assetPath "sit.css"}}', 'ASSET_NOT_FOUND', "Did you mean 'site.css'?"],
      ['{{#insideLayout "amdin"}}{{/insideLayout}}', 'VIEW_LAYOUT_NOT_FOUND', "Did you mean 'admin'?"],
      ['{{explode}}', 'VIEW_RENDER_FAILED', 'Out of ink'],
      ['{{#if a b}}{{/if}}', 'VIEW_RENDER_FAILED', 'exactly one argument'],
    ]) {
      it(`places ${template} on its line in a partial, on the ${runtime} runtime`, async () => {
        const files = {
          'views/page.hbs': `${prefix}{{#each list}}{{> row}}{{/each}}`,
          'views/partials/row.hbs': `${prefix}\n{{#eq 1 1}}\n${template}\n{{/eq}}`,
          'views/partials/nav.hbs': '',
          'views/layouts/admin.hbs': '',
          'public/site.css': '',
        }
        const { render, path } = await open(files, { helpers })
        const error = await failureOf(() => render('page', { list: [1] }))
        expect(error).to.deep.include({ code, place: { file: path('views/partials/row.hbs'), line: 3 } })
        expect(error.detail).to.contain(text)
        if (template === '{{explode}}') expect(error.cause).to.equal(cause)
      })
    }
  }

  it('places a getter that throws, and a partial that never ends', async () => {
    const { render } = await open({ 'views/page.hbs': '\n{{bad}}', 'views/loop.hbs': '{{> loop}}' })
    const data = Object.defineProperty({}, 'bad', { get: () => JSON.parse('{') })
    expect((await failureOf(() => render('page', data))).place.line).to.equal(2)
    expect((await failureOf(() => render('loop'))).code).to.equal('VIEW_RENDER_FAILED')
    expect(render('page', { bad: 'fine' })).to.equal('\nfine')
  })

  it('names the file to create for a missing view or layout', async () => {
    const { render } = await open({ 'views/page.hbs': '' })
    const view = await failureOf(() => render('posts/show'))
    expect(view.message).to.match(/^VIEW_NOT_FOUND.*views\/posts\/show\.hbs/)
    const layout = await failureOf(() => render('page', {}, { layout: 'admin' }))
    expect(layout.message).to.match(/^VIEW_LAYOUT_NOT_FOUND.*views\/layouts\/admin\.hbs/)
  })

  it('lists every broken reference without rendering', async () => {
    const files = {
      'views/broken.hbs': '{{',
      'views/good.hbs':
        '{{#*inline "own"}}{{/inline}}{{> uses}}{{#> optional}}{{/optional}}{{#if (pathTo "home")}}{{field}}{{/if}}' +
        '{{assetPath "a.css"}}{{pathTo computed}}',
      'views/uses.hbs': '{{> own}}{{> @partial-block}}',
      'views/wrong.hbs':
        '{{> gone}}\n{{linkTo "a" (pathTo "hoem")}}\n{{nope 1}}\n{{assetPath "b.css"}}\n{{#insideLayout "x"}}{{/insideLayout}}',
      'public/a.css': '',
    }
    const { views, path } = await open(files, { cache: false })
    const wrong = path('views/wrong.hbs')
    expect(views.check(['home']).map(({ code, place }) => [code, place.file, place.line])).to.eql([
      ['VIEW_SYNTAX_ERROR', path('views/broken.hbs'), 1],
      ['VIEW_PARTIAL_NOT_FOUND', wrong, 1],
      ['VIEW_ROUTE_NOT_FOUND', wrong, 2],
      ['VIEW_HELPER_NOT_FOUND', wrong, 3],
      ['ASSET_NOT_FOUND', wrong, 4],
      ['VIEW_LAYOUT_NOT_FOUND', wrong, 5],
    ])
  })
})
