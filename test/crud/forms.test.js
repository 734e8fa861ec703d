import { expect } from 'chai'
import { afterTest } from '../support/app.js'
import { blog, elements, extending } from './blog.js'
import { FULL, things } from './things.js'

// Markup in a text area is left to the test in a real browser.
const PLAIN = { ...FULL, body: '\nFirst\n\nlast\n', links: [], extra: [1, null] }

const control = (page, id) => ['input', 'select', 'textarea'].flatMap((tag) => elements(page, tag, { id }))[0]

describe('A form written from a model', () => {
  it('changes nothing when it is saved untouched, twice, on a server that is not in UTC', async () => {
    const { TZ } = process.env
    afterTest(() => (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)))
    process.env.TZ = 'America/St_Johns'
    const { browser, Thing } = await things()
    for (const fields of [
      PLAIN,
      { name: 'Bare' },
      { name: 'Whole minute', at: new Date('2030-01-01T00:00Z'), extra: 5 },
    ]) {
      const before = await Thing.insert(fields)
      for (let round = 0; round < 2; round++)
        expect(elements(await browser.submit(`/things/${before.id}/edit`), 'li')).to.deep.equal([])
      expect((await Thing.get(before.id)).toJSON()).to.deep.equal(before.toJSON())
    }
  })

  it('labels every control, and picks each from its type', async () => {
    const page = await (await things()).browser.get('/things/new')
    const labelled = elements(page, 'label').map((label) => label.for)
    const controls = ['input', 'select', 'textarea']
      .flatMap((tag) => elements(page, tag))
      .filter(({ type }) => type !== 'hidden')
    expect(controls.filter((one) => !labelled.includes(one.id) && !one['aria-label'])).to.deep.equal([])
    expect(new Set(controls.map(({ id }) => id)).size).to.equal(controls.length)

    expect(control(page, 'thing-name')).to.include({
      name: 'thing[name]',
      required: '',
      minlength: '2',
      maxlength: '40',
      'aria-describedby': 'thing-name-hint',
    })
    expect(elements(page, 'label', { for: 'thing-name' })[0].text).to.equal('Full name')
    const types = ['email', 'day', 'count', 'done', 'at', 'colours-0'].map(
      (name) => control(page, `thing-${name}`).type,
    )
    expect(types).to.deep.equal(['email', 'date', 'number', 'checkbox', 'datetime-local', 'checkbox'])
    expect(elements(page, 'select').map(({ text }) => text)).to.deep.equal([
      'YesNo',
      'SmallExtra large',
      'YesNo',
      'AnnBo',
    ])
    expect(elements(page, 'legend').map(({ text }) => text)).to.deep.equal(['Colours', 'Tags', 'Address'])
    expect(control(page, 'thing-address-city')).not.to.have.property('required')
    expect(elements(page, 'button')[0].text).to.equal('Create thing')
    expect(page.text).not.to.match(/score|secret|classified|<script| on\w+=|version|_method/)
  })

  it('stores false for a box that is unticked, and clears lists and optional values', async () => {
    const { browser, Thing } = await things()
    await Thing.insert({ ...PLAIN, done: true })
    const blank = { done: false, 'colours[]': [], price: '', email: '', ownerId: '', at: '' }
    const names = Object.entries(blank).map(([name, value]) => [name.replace(/^\w+/, 'thing[$&]'), value])
    await browser.submit('/things/1/edit', Object.fromEntries(names))
    const thing = (await Thing.get(1)).toJSON()
    expect(thing).to.deep.include({ done: false, colours: [], price: null })
    expect(thing).not.to.have.any.keys('email', 'ownerId', 'at')
  })

  it('comes back with what was typed, and ties each message to its field', async () => {
    const { browser, Thing } = await things()
    const thing = {
      name: '<',
      count: 'many',
      at: 'soon',
      done: 'false',
      tags: ['ok', 'x'],
      address: { city: '', flat: 'true' },
      ownerId: '2',
    }
    const page = await browser.post('/things', { form: { thing } })
    expect(page.status).to.equal(422)
    expect(control(page, 'thing-name')).to.include({
      value: '<',
      'aria-invalid': 'true',
      'aria-describedby': 'thing-name-hint thing-name-error',
    })
    expect(elements(page, 'p', { id: 'thing-name-error' })[0].text).to.match(/^Full name must/)
    expect(control(page, 'thing-count')).to.include({ value: 'many', type: 'text' })
    expect(control(page, 'thing-at').value).to.equal('soon')
    expect(control(page, 'thing-done')).not.to.have.property('checked')
    expect(control(page, 'thing-tags-1').value).to.equal('x')
    expect(elements(page, 'option', { value: '2', selected: '' })[0].text).to.equal('Bo')
    const targets = elements(page, 'a').map(({ href }) => href.slice(1))
    expect(targets).to.have.members(
      ['name', 'count', 'at', 'tags', 'address-city'].map((name) => `thing-${name}`),
    )
    for (const id of targets) expect(page.text).to.include(` id="${id}"`)
    expect(await Thing.count()).to.equal(0)
  })

  it('survives values of any shape, and keeps JSON text that it could not read', async () => {
    const { browser } = await things()
    const names = Object.keys(FULL)
    for (const value of [{ a: { b: 'c' } }, ['x', 'y'], 'x'])
      expect(
        (await browser.post('/things', { form: Object.fromEntries(names.map((name) => [name, value])) }))
          .status,
      ).to.equal(422)
    const page = await browser.submit('/things/new', {
      'thing[name]': 'Ann',
      'thing[extra][_json]': '{ broken',
    })
    expect(page.text).to.include('Extra is not valid JSON')
    expect(control(page, 'thing-extra').text.trim()).to.equal('{ broken')
  })

  it('tells of a newer version, keeps the typing, and then saves over it', async () => {
    const { browser, Thing } = await things()
    await Thing.insert({ name: 'First' })
    const opened = await browser.get('/things/1/edit')
    await Thing.update(1, { name: 'Theirs' })
    const invalid = await browser.submit(opened, { 'thing[name]': 'x' })
    expect(invalid.status).to.equal(422)
    const stale = await browser.submit(invalid, { 'thing[name]': 'Mine' })
    expect(stale.status).to.equal(409)
    expect(stale.text).to.include('was changed while you were editing')
    expect((await Thing.get(1)).name).to.equal('Theirs')
    await browser.submit(stale)
    expect((await Thing.get(1)).name).to.equal('Mine')
  })

  it("offers only the parents that their own resource's scope and the choices hook allow", async () => {
    const users = `this.resource('users', { resource: User, only: [], scope: (query) => query.where({ active: true }) }, (users) => users.get('/x'))`
    const hook = `choices(relation, query) { return query.where({ name: { $ne: 'Ann' } }) }`
    const { browser, Thing } = await things(
      '{{field "owner"}}',
      { 'app/routes/things/edit.js': extending('EditRoute', hook) },
      users,
    )
    expect(control(await browser.get('/things/new'), 'thing-ownerId').text).to.equal('Ann')
    await Thing.insert({ name: 'One', ownerId: 2 })
    expect(elements(await browser.get('/things/1/edit'), 'option').map(({ text }) => text)).to.deep.equal([
      '',
      '2',
    ])
  })

  it('has no field for a parent that the scope decides', async () => {
    const mine = `this.namespace('mine', (mine) => mine.resource('things', { resource: models.Thing, scope: (query) => query.where({ ownerId: 2 }) }))`
    const form = '{{#formFor thing}}{{field "name"}}{{field "ownerId"}}{{submitButton}}{{/formFor}}'
    const views = {
      'app/views/mine/things/new.hbs': form,
      'app/views/mine/things/edit.hbs': '{{> things/edit}}',
    }
    const { browser, Thing } = await things('{{formFields}}', views, mine)
    const blank = await browser.get('/mine/things/new')
    const refused = await browser.submit(blank, { 'thing[name]': 'x' })
    await browser.submit(refused, { 'thing[name]': 'Mine' })
    for (const page of [blank, refused, await browser.get('/mine/things/1/edit')])
      expect(page.text).to.include('thing[name]').and.not.include('ownerId')
    expect(await Thing.get(1)).to.include({ name: 'Mine', ownerId: 2 })
  })

  it('keeps the fields of an object that it does not show', async () => {
    const { browser, Thing } = await things('{{field "address.city"}}')
    await Thing.insert(FULL)
    await browser.submit('/things/1/edit', { 'thing[address][city]': 'Bergen' })
    expect((await Thing.get(1)).address).to.deep.equal({ city: 'Bergen', flat: true })
  })

  it("lists no parents when their scope needs a step that the form's page lacks", async () => {
    const users = `this.resource('users', { resource: User, scope: (query, route) => query.where({ id: route.state.user.id }) })`
    const page = await (await things('{{field "owner"}}', {}, users)).browser.get('/things/new')
    expect(elements(page, 'option').map(({ value }) => value)).to.eql([''])
  })

  it('takes options from the template, and never prints a password', async () => {
    const fields = `{{field "name" label="Called" hint="<i>" class="wide"}} {{field "size" type="radio"}} {{field "address.city"}}
      {{field "secret" type="password"}} {{field "cover" type="file"}} {{field "count" options=thing.tags}}`
    const { browser, Thing } = await things(fields)
    await Thing.insert(FULL)
    const page = await browser.get('/things/1/edit')
    expect(control(page, 'thing-1-name').class).to.equal('wide')
    expect(elements(page, 'p', { class: 'field-hint' })[0].text).to.equal('<i>')
    expect(elements(page, 'input', { type: 'radio', checked: '' })[0].value).to.equal('extra_large')
    expect(control(page, 'thing-1-address-city')).to.include({ name: 'thing[address][city]', value: 'Oslo' })
    expect(control(page, 'thing-1-count').text).to.equal('a, b0073')
    expect(page.text).not.to.include('classified')
  })

  it('names the mistake in a template', async () => {
    const mistakes = {
      '{{#formFor "things"}}{{field "nmae"}}{{/formFor}}': /FORM_UNKNOWN_FIELD.*Did you mean 'name'/s,
      '{{#formFor "things"}}{{field "secret"}}{{/formFor}}': /FORM_UNKNOWN_FIELD.*from no request/s,
      '{{#formFor "things"}}{{formFields except="nmae"}}{{/formFor}}': /FORM_UNKNOWN_FIELD/,
      '{{#formFor "thing"}}{{/formFor}}': /FORM_NO_ROUTE.*Did you mean 'things'/s,
      '{{#formFor "users"}}{{/formFor}}': /FORM_NO_ROUTE.*No 'create' route/s,
      '{{#formFor nothing}}{{/formFor}}': /needs a record/,
      '{{field "name"}}': /belongs inside/,
      '{{pagination nothing}}': /pagination takes/,
    }
    const views = Object.keys(mistakes).map((source, index) => [`app/views/m${index}.hbs`, source])
    const map = views.map((_, index) => `this.get('/m${index}')`).join('\n')
    const { api } = await things(
      '',
      Object.fromEntries(views),
      `${map}\nthis.resource('users', { resource: User, only: 'index' })`,
    )
    for (const [index, expected] of Object.values(mistakes).entries())
      expect((await api.get(`/m${index}`)).text).to.match(expected)
  })
})

describe('Where a form leads', () => {
  const COMMENTS = `this.resource('posts', { resource: Post, param: 'slug', before: (route) => { route.state.out.user = 'Ann' } }, function () {
    this.resource('comments', { resource: Comment, only: ['create', 'update', 'destroy'] }) })`
  const COMMENT_FORM = '{{errorSummary}}{{formFields except="userId"}}{{submitButton}}'

  it("shows a failed nested form on its parent's page again, with a text of any length", async () => {
    const { browser, Post, Comment } = await blog(COMMENTS, {
      'app/routes/posts/show.js': extending('ShowRoute', `scope(query) { return query.include('comments') }`),
      'app/views/posts/show.hbs': `{{user}} {{post.title}} {{#each post.comments}}{{#formFor this}}${COMMENT_FORM}{{/formFor}}{{deleteButton this}}{{/each}}
        {{#formFor "posts/comments"}}${COMMENT_FORM}{{/formFor}}`,
    })
    await Post.insert({ title: 'One', slug: 'one' })
    await Comment.insert({ text: 'Old', postId: 1 })
    const text = 'long '.repeat(5000)
    const failed = await browser.post('/posts/one/comments', { form: { comment: { text, userId: 'x' } } })
    expect(failed.status).to.equal(422)
    expect(failed.text)
      .to.match(/^Ann One/)
      .and.not.to.include('postId')
    expect([control(failed, 'comment-text').value, control(failed, 'comment-1-text').value]).to.deep.equal([
      text,
      'Old',
    ])
    expect(elements(failed, 'div', { class: 'error-summary' })).to.have.length(1)
    expect(elements(failed, 'form').map(({ action }) => action)).to.deep.equal([
      '/posts/one/comments/1',
      '/posts/one/comments/1',
      '/posts/one/comments',
    ])

    const edited = await browser.submit(failed, { 'comment[text]': 'x' }, { button: 'Save comment' })
    expect(control(edited, 'comment-1-text')).to.include({ value: 'x', 'aria-invalid': 'true' })
    expect((await browser.submit(failed, {}, { button: 'Create comment' })).path).to.equal('/posts/one')
    expect(await Comment.count()).to.equal(2)
  })

  it("never shows a parent's page that its own steps refuse", async () => {
    const { browser, Post } = await blog(COMMENTS, {
      'app/routes/posts/show.js': extending('ShowRoute', `static before = [(route) => route.reject(403)]`),
      'app/views/posts/show.hbs': '{{post.title}}',
    })
    await Post.insert({ title: 'Private', slug: 'one' })
    const failed = await browser.post('/posts/one/comments', { form: { text: '' } })
    expect(failed.status).to.equal(403)
    expect(failed.text).not.to.include('Private')
  })

  it('gives the messages on an error page when no page holds the form', async () => {
    const failed = await (await blog(COMMENTS)).browser.post('/posts', { form: { title: '' } })
    expect(failed.status).to.equal(422)
    expect(failed.text).to.include('Title is required')
  })

  it('keeps the stored address when the typed one is refused, and shows no work of hooks', async () => {
    const { browser, Post } = await blog(COMMENTS, {
      'app/views/posts/edit.hbs':
        '{{user}} {{pathTo "posts/show" post}} {{post.title}} {{errors.slug}} {{#formFor post}}{{field "slug"}}{{/formFor}}',
    })
    await Post.insertMany([
      { title: 'One', slug: 'one' },
      { title: 'Two', slug: 'two' },
    ])
    Post.hook('beforeUpdate', (post) => void (post.title = 'hooked'))
    const failed = await browser.patch('/posts/one', { form: { slug: 'two', title: 'Typed' } })
    expect(failed.text).to.match(/^Ann \/posts\/one Typed Slug is already taken/)
    expect([elements(failed, 'form')[0].action, control(failed, 'post-1-slug').value]).to.deep.equal([
      '/posts/one',
      'two',
    ])
  })

  it('stays in the namespace of its page, unless it is told otherwise', async () => {
    const view =
      '{{#each posts}}{{#formFor this}}{{/formFor}}{{deleteButton this resource="posts"}}{{#formFor this url="javascript:x"}}{{/formFor}}{{/each}}'
    const { browser, Post } = await blog(
      `this.resource('posts', { resource: Post })\nthis.namespace('admin', (admin) => admin.resource('posts', { resource: Post }))`,
      { 'app/views/admin/posts/index.hbs': view },
    )
    await Post.insert({ title: 'One' })
    expect(elements(await browser.get('/admin/posts'), 'form').map(({ action }) => action)).to.deep.equal([
      '/admin/posts/1',
      '/posts/1',
      '#',
    ])
  })
})

describe('Pagination links', () => {
  it('keep the query, mark the current page, and skip far ones', async () => {
    const { browser, User } = await blog(`this.resource('users', { resource: User })`, {
      'app/views/users/index.hbs': '{{pagination page}}',
    })
    await User.insertMany(Array(12).fill({ name: 'A "&" B' }))
    expect((await browser.get('/users')).text).to.equal('')
    const page = await browser.get('/users', { query: { 'where[name]': 'A "&" B', size: 1, page: 6 } })
    expect(elements(page, 'nav')[0].text.trim()).to.equal('Previous 1 … 4 5 6 7 8 … 12 Next')
    const next = await browser.get(elements(page, 'a', { rel: 'next' })[0].href)
    expect(elements(next, 'a', { 'aria-current': 'page' })[0].text).to.equal('7')
    expect(new URL(next.path, 'http://x').searchParams.get('where[name]')).to.equal('A "&" B')
    expect(elements(await browser.get('/users?page=9'), 'a', { rel: 'prev' })[0].href).to.equal('/users')
  })
})
