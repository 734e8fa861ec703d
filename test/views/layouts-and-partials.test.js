import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { expect } from 'chai'
import { failureOf } from '../support/app.js'
import { open, print, RUNTIMES, scopeOf } from './view-folder.js'

class Post {
  #title
  deleted = false
  constructor(title) {
    this.#title = title
  }
  get shout() {
    return this.#title.toUpperCase()
  }
  delete() {
    this.deleted = true
    return 'gone'
  }
  toJSON() {
    return { title: this.#title }
  }
}

for (const [runtime, prefix] of Object.entries(RUNTIMES)) {
  describe(`layouts and partials, on the ${runtime} runtime`, () => {
    const views = (templates) =>
      open(
        Object.fromEntries(
          Object.entries(templates).map(([name, text]) => [`views/${name}.hbs`, prefix + text]),
        ),
      )

    it('wraps a page in the application layout, another one, or none', async () => {
      const { render } = await views({
        page: '<p>{{name}}</p>',
        'layouts/application': '[{{name}} {{yield}}]',
        'layouts/admin': '({{{yield}}})',
      })
      expect(render('page', { name: '<' })).to.equal('[&lt; <p>&lt;</p>]')
      expect(render('page', { name: 'a' }, { layout: 'admin' })).to.equal('(<p>a</p>)')
      expect(render('page', { name: 'a' }, { layout: false })).to.equal('<p>a</p>')
    })

    it('fills blocks from the page and its partials, and forgets them afterwards', async () => {
      const { render } = await views({
        full: '{{contentFor "title" name}}{{#contentFor "head"}}<meta>{{/contentFor}}{{> more}}x',
        bare: '{{contentFor "title" missing}}y',
        'partials/more': '{{#contentFor "head"}}<link>{{/contentFor}}',
        'layouts/application':
          '{{#yield "title"}}Home{{/yield}}|{{#if (hasContent "head")}}{{yield "head"}}{{else}}none{{/if}}|{{yield}}',
      })
      expect(render('full', { name: '</title>' })).to.equal('&lt;/title&gt;|<meta><link>|x')
      expect(render('bare', {})).to.equal('Home|none|y')
    })

    it('nests one layout inside another', async () => {
      const { render } = await views({
        page: '{{contentFor "title" "T"}}page',
        'layouts/admin': '{{#insideLayout "application"}}<nav>{{yield}}</nav>{{/insideLayout}}',
        'layouts/application': '{{yield "title"}}[{{yield}}]',
      })
      expect(render('page', {}, { layout: 'admin' })).to.equal('T[<nav>page</nav>]')
    })

    it('treats keys that look like options as data', async () => {
      const { render } = await views({
        page: '{{layout}} {{settings.views}} {{body}} {{scope}}',
        'layouts/application': '[{{yield}}]',
        'layouts/admin': 'secret',
      })
      const data = {
        layout: 'admin',
        settings: { views: '/etc' },
        body: 'b',
        scope: 's',
        yield: 'y',
        helpers: {},
      }
      expect(render('page', data)).to.equal('[admin /etc b s]')
    })

    it('finds a partial under partials/, and otherwise among the views', async () => {
      const { render } = await views({
        page: '{{> site/nav}} {{> posts/form}} {{> both}}',
        'partials/site/nav': 'nav({{> site/item}})',
        'partials/site/item': 'item',
        'posts/form': 'form',
        'partials/both': 'first',
        both: 'second',
      })
      expect(render('page')).to.equal('nav(item) form first')
    })

    it('renders a partial that calls itself, a partial block and a computed partial', async () => {
      const { render } = await views({
        tree: '{{name}}{{#each children}}({{> tree}}){{/each}}',
        card: '<div>{{> @partial-block}}</div>',
        page: '{{#> card}}{{> tree}}{{/card}}{{#> absent}}!{{/absent}}',
        computed: '{{> (concat "tr" "ee")}}',
      })
      const data = { name: 'a', children: [{ name: 'b', children: [{ name: 'c' }] }] }
      expect(render('page', data)).to.equal('<div>a(b(c))</div>!')
      expect(render('computed', data)).to.equal('a(b(c))')
    })

    it('leaves the lines of a textarea alone in an indented partial', async () => {
      const { render } = await views({ page: '\n    {{> field}}\n', field: '<textarea>{{text}}</textarea>' })
      expect(render('page', { text: 'a\nb' })).to.equal('\n    <textarea>a\nb</textarea>')
    })

    it('renders getters in loops and partials, with or without extra arguments', async () => {
      const { render } = await views({
        page: '{{#each posts}}{{shout}} {{> row}} {{> row mark="!"}} {{> row shout="own"}} {{> dump a=1}}{{/each}}',
        row: '{{shout}}{{mark}}',
        dump: '{{json this}}',
      })
      expect(render('page', { posts: [new Post('a')] })).to.equal('A A A! own {"title":"a"}')
    })

    it('keeps methods, constructor and __proto__ closed', async () => {
      const closed =
        '{{delete}}{{this.delete}}{{#if delete}}x{{/if}}{{lookup this "delete"}}{{#with delete}}x{{/with}}' +
        '{{constructor}}{{constructor.name}}{{__proto__}}{{lookup this "__proto__"}}{{shout.constructor}}'
      const { render } = await views({
        page: '{{post.delete}}{{#with post}}{{> closed}}{{> closed a=1}}{{/with}}',
        call: '{{post.delete 1}}',
        closed,
      })
      const post = new Post('a')
      expect(render('page', { post })).to.equal('')
      expect((await failureOf(() => render('call', { post }))).code).to.equal('VIEW_HELPER_NOT_FOUND')
      expect(post.deleted).to.equal(false)
    })

    it('gives a partial no prototype from a __proto__ key in the data', async () => {
      const { render } = await views({ page: '{{> row a=1}}', row: '{{a}}{{admin}}' })
      expect(render('page', JSON.parse('{"__proto__":{"admin":true}}'))).to.equal('1')
    })

    it('offers the request as @ variables, and reads the flash only when asked', async () => {
      const app = await views({
        quiet: '{{#each list}}{{> who}}{{/each}}',
        who: '{{@locals.user}} {{@baseUrl}} {{@url}}',
        loud: '{{#each @flash}}{{@key}}:{{this}}{{/each}}',
      })
      let reads = 0
      const scope = scopeOf({ locals: { user: 'ann' }, baseUrl: '/a', url: '/a/b' })
      Object.defineProperty(scope, 'flash', { enumerable: true, get: () => (reads++, { notice: 'Saved' }) })
      expect(app.views.render('quiet', { list: [1] }, { scope })).to.equal('ann /a /a/b')
      expect(reads).to.equal(0)
      expect(app.views.render('loud', {}, { scope })).to.equal('notice:Saved')
    })
  })
}

describe('view files', () => {
  for (const [runtime, prefix] of Object.entries(RUNTIMES)) {
    it(`shows edited, added and removed files at once in development, on the ${runtime} runtime`, async () => {
      const { render, write, remove, views } = await open(
        { 'views/page.hbs': `${prefix}a{{#> x}}-{{/x}}` },
        { cache: false },
      )
      expect(render('page')).to.equal('a-')
      write('views/partials/x.hbs', '1')
      write('views/layouts/application.hbs', '[{{yield}}]')
      expect(render('page')).to.equal('[a1]')
      write('views/partials/x.hbs', '2')
      write('views/layouts/application.hbs', '({{yield}})')
      expect(render('page')).to.equal('(a2)')
      remove('views/partials/x.hbs')
      remove('views/layouts/application.hbs')
      expect(render('page')).to.equal('a-')
      write('views/posts/new.hbs', 'new')
      remove('views/page.hbs')
      expect([views.has('posts/new'), views.has('page')]).to.eql([true, false])
    })
  }

  it('reads nothing after the start in production', async () => {
    const { render, write, remove, views } = await open({ 'views/page.hbs': 'a{{> x}}', 'views/x.hbs': '1' })
    write('views/page.hbs', 'b')
    write('views/other.hbs', 'b')
    remove('views/x.hbs')
    expect([render('page'), views.has('other')]).to.eql(['a1', false])
  })

  it('finds nothing outside the views folder', async () => {
    const files = { 'secret.hbs': 'secret', 'views/page.hbs': '{{> (concat name)}}' }
    const { render, views } = await open(files, { cache: false })
    expect(views.has('../secret')).to.equal(false)
    for (const name of ['../secret', '../../secret', 'constructor', '__proto__']) {
      expect((await failureOf(() => render('page', { name }))).code).to.equal('VIEW_PARTIAL_NOT_FOUND')
    }
  })

  it('drops a byte order mark', async () => {
    expect(await print('\uFEFF<!doctype html>')).to.equal('<!doctype html>')
  })

  it('publishes each render on the waypost:render channel', async () => {
    const events = []
    const listener = (event) => events.push(event)
    const before = performance.now()
    subscribe('waypost:render', listener)
    await print('x').finally(() => unsubscribe('waypost:render', listener))
    expect(events.map(({ view }) => view)).to.eql(['page'])
    expect(events[0].start).to.be.at.least(before)
    expect(events[0].duration).to.be.within(0, performance.now() - before)
  })
})
