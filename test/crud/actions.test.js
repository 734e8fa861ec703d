import { expect } from 'chai'
import { blog, extending, onEveryStore } from './blog.js'

const POSTS = `this.resource('posts', { resource: Post })`
const FORM = '{{#formFor post}}{{field "title"}}{{/formFor}}'
const VIEWS = {
  'app/views/layouts/application.hbs': '{{flashMessages}}{{yield}}',
  'app/views/posts/index.hbs': '{{#each posts}}[{{title}}]{{/each}} {{page.total}} {{q}}',
  'app/views/posts/show.hbs': '<h1>{{post.title}}</h1>{{deleteButton post}}',
  'app/views/posts/new.hbs': FORM,
  'app/views/posts/edit.hbs': FORM,
}

onEveryStore('The default actions', (store) => {
  it('create, list, show, change and delete a record as JSON', async () => {
    const { api } = await blog(POSTS, {}, store)
    const post = { id: 1, title: 'One', draft: false, views: 0, tags: [], version: 1 }
    const created = await api.post('/posts', { json: { post: { title: 'One' } } })
    expect(created).to.deep.include({ status: 201, location: '/posts/1', body: { post } })
    expect((await api.get('/posts/1')).body).to.deep.equal({ post })
    expect((await api.get('/posts')).body).to.deep.equal({
      posts: [post],
      page: { number: 1, size: 25, total: 1, pages: 1 },
    })

    const patched = await api.patch('/posts/1', { json: { at: '2030-01-02T03:04:05.678Z' } })
    expect(patched.body.post).to.deep.equal({ ...post, at: '2030-01-02T03:04:05.678Z', version: 2 })
    const put = await api.put('/posts/1', { json: { title: 'Two', at: null } })
    expect(put.body.post).to.deep.equal({ ...post, title: 'Two', version: 3 })

    expect(await api.delete('/posts/1')).to.include({ status: 204, text: '' })
    for (const verb of ['get', 'patch', 'delete']) expect((await api[verb]('/posts/1')).status).to.equal(404)
  })

  it('refuse invalid fields, a taken value and a stale version, and store nothing', async () => {
    const { api, Post } = await blog(POSTS, {}, store)
    await Post.insert({ title: 'One', slug: 'one' })
    const invalid = await api.post('/posts', { json: { title: '', rank: '3' } })
    expect(invalid.status).to.equal(422)
    expect(invalid.body.errors).to.have.keys('title', 'rank')
    const taken = await api.post('/posts', { json: { title: 'Two', slug: 'one' } })
    expect(taken.body).to.deep.include({ status: 422, errors: { slug: ['Slug is already taken'] } })
    expect((await api.post('/posts', { json: { title: 'a\0b' } })).status).to.equal(422)

    await api.patch('/posts/1', { json: { title: 'Newer', version: 1 } })
    for (const json of [
      { title: 'Old', version: 1 },
      { post: { title: 'Old' }, version: 1 },
    ])
      expect((await api.patch('/posts/1', { json })).status).to.equal(409)
    expect((await api.delete('/posts/1?version=1')).status).to.equal(409)
    expect(await Post.find().distinct('title')).to.deep.equal(['Newer'])
  })

  it('let one of several writers with the same version win, and all of those with none', async () => {
    const { api, Post } = await blog(POSTS, {}, store)
    await Post.insert({ title: 'One' })
    const race = async (fields) => {
      const answers = await Promise.all(
        [1, 2, 3].map((rank) => api.patch('/posts/1', { json: fields(rank) })),
      )
      return answers.map(({ status }) => status).sort()
    }
    expect(await race((rank) => ({ rank, version: 1 }))).to.deep.equal([200, 409, 409])
    expect(await race((rank) => ({ rank: rank + 10 }))).to.deep.equal([200, 200, 200])
  })
})

describe('The default actions', () => {
  it('take a browser through its forms, with a flash after each write', async () => {
    const { browser } = await blog(POSTS, VIEWS)
    const created = await browser.submit('/posts/new', { 'post[title]': 'One' })
    expect(created.path).to.equal('/posts/1')
    expect(created.text).to.include(
      '<p class="flash flash-notice" role="status">Post created.</p><h1>One</h1>',
    )
    const saved = await browser.submit('/posts/1/edit', { 'post[title]': 'Two' }, { follow: false })
    expect(saved).to.include({ status: 303, location: '/posts/1' })
    expect((await browser.get('/posts?q=two')).text).to.match(/Post saved\..*\[Two\] 1 two$/)
    const deleted = await browser.submit('/posts/1', {}, { button: 'Delete' })
    expect(deleted.path).to.equal('/posts')
    expect(deleted.text).to.include('Post deleted.')
  })

  it('give JSON where a view is missing, to a client with no preference', async () => {
    const { client, browser } = await blog(POSTS)
    const headers = { 'content-type': 'application/json' }
    expect((await client.post('/posts', { headers, body: '{"title":"One"}' })).status).to.equal(201)
    expect((await client.post('/posts', { headers, body: '{}' })).body.errors).to.have.keys('title')
    expect((await browser.get('/posts/1/edit')).body.post.title).to.equal('One')
    expect((await browser.get('/posts/new')).body).to.deep.equal({
      post: { draft: false, views: 0, tags: [] },
    })
    expect((await client.post('/posts', { form: { title: 'Two' }, follow: false })).status).to.equal(303)
    expect((await client.delete('/posts/1')).status).to.equal(204)
  })

  it('answer 404 for an id that no record could have', async () => {
    const { api, Post } = await blog(POSTS)
    await Post.insert({ title: 'One' })
    for (const id of ['abc', '01', '1.0', '1e0', '%00', '9'.repeat(30), '%20'])
      expect((await api.get(`/posts/${id}`)).body, id).to.include({ status: 404, code: 'CRUD_NOT_FOUND' })
  })

  it('read an id by its declared type', async () => {
    const item = `import { Resource, z } from 'waypost'
      export class Item extends Resource.define('items', { attributes: { id: z.string() } }) {}`
    const { api, Item } = await blog(`this.resource('items', { resource: models.Item })`, {
      'app/models/all.js': item,
    })
    await Item.insert({ id: '007' })
    expect((await api.get('/items/007')).body).to.deep.equal({ item: { id: '007' } })
    expect((await api.get('/items/7')).status).to.equal(404)
  })

  it('refuse a body that is no object of fields', async () => {
    const { api } = await blog(POSTS)
    for (const json of [[{ title: 'One' }], { post: 'One' }, { post: [] }, { post: null }])
      expect((await api.post('/posts', { json })).body).to.include({ status: 400, code: 'CRUD_BAD_BODY' })
  })

  it('refuse a body that they cannot read, rather than change nothing', async () => {
    const { api, Post } = await blog(POSTS)
    await Post.insert({ title: 'One' })
    expect((await api.patch('/posts/1', { body: '{"title":"Two"}' })).status).to.equal(415)
  })

  it('keep a record that others depend on', async () => {
    const { api, Post, Comment } = await blog(POSTS)
    await Post.insert({ title: 'One' })
    await Comment.insert({ text: 'Nice', postId: 1 })
    expect((await api.delete('/posts/1')).body).to.include({ status: 409, code: 'RESOURCE_IN_USE' })
  })

  it('find records by another attribute, and follow it when it changes', async () => {
    const map = `this.resource('posts', { resource: Post, param: 'slug' }, function () {
      this.resource('comments', { resource: Comment }) })`
    const { api, browser } = await blog(map, VIEWS)
    expect((await api.post('/posts', { json: { title: 'One', slug: 'a/b é' } })).location).to.equal(
      '/posts/a%2Fb%20%C3%A9',
    )
    expect((await api.get('/posts/1')).status).to.equal(404)
    expect((await browser.patch('/posts/a%2Fb%20%C3%A9', { form: { slug: '42' } })).path).to.equal(
      '/posts/42',
    )
    expect((await api.post('/posts/42/comments', { json: { text: 'Nice' } })).location).to.equal(
      '/posts/42/comments/1',
    )
    expect((await browser.post('/posts', { form: { title: 'No slug' } })).path).to.equal('/posts')
  })

  it('name lists and records after the map, and never alike', async () => {
    const names = {
      news: ['newsList', 'news'],
      series: ['seriesList', 'series'],
      people: ['people', 'person'],
      'blog-posts': ['blogPosts', 'blogPost'],
    }
    const { api, Post } = await blog(
      Object.keys(names)
        .map((name) => `this.resource('${name}', { resource: Post })`)
        .join('\n'),
    )
    await Post.insert({ title: 'One' })
    for (const [name, [list, record]] of Object.entries(names)) {
      expect((await api.get(`/${name}`)).body).to.have.keys(list, 'page')
      expect(
        (await api.patch(`/${name}/1`, { json: { [record]: { title: name } } })).body[record].title,
      ).to.equal(name)
    }
  })

  it('send a browser to the nearest page that is mapped', async () => {
    const { browser, api, Post } = await blog(`
      this.namespace('a', (a) => a.resource('posts', { resource: Post, except: 'show' }))
      this.namespace('b', (b) => b.resource('posts', { resource: Post, only: 'create' }))
      this.resource('posts', { resource: Post }, (posts) => posts.resource('comments', { resource: Comment, only: ['create', 'destroy'] }))`)
    await Post.insert({ title: 'One' })
    const after = async (verb, path, form) => (await browser[verb](path, { form, follow: false })).location
    expect(await after('post', '/a/posts', { title: 'Two' })).to.equal('/a/posts')
    expect(await after('post', '/b/posts', { title: 'Two' })).to.equal('/')
    expect(await after('post', '/posts/1/comments', { text: 'Nice' })).to.equal('/posts/1')
    expect(await after('delete', '/posts/1/comments/1')).to.equal('/posts/1')
    expect(await api.post('/a/posts', { json: { title: 'Two' } })).to.include({
      status: 201,
      location: undefined,
    })
  })

  it('expose no model without the option, and only hand over what is no Resource', async () => {
    const { api, Post } = await blog(
      `this.resource('posts')
      this.resource('things', { resource: { name: 'plain', find: () => [1] } })
      this.resource('open', { resource: Post, only: 'index' }, (open) => open.member.get('/destroy'))`,
      { 'app/routes/things/show.js': extending('Route', 'model() { return { name: this.resource.name } }') },
    )
    await Post.insert({ title: 'Secret' })
    for (const path of ['/posts', '/posts/1', '/things', '/open/1/destroy'])
      expect((await api.get(path)).body.code, path).to.equal('ROUTE_MISSING')
    expect((await api.get('/things/1')).body).to.deep.equal({ name: 'plain' })
    expect(await Post.count()).to.equal(1)
  })
})
