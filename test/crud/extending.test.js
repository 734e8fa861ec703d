import { expect } from 'chai'
import { blog, extending } from './blog.js'

const POSTS = `this.resource('posts', { resource: Post })`

describe('Extending a default route', () => {
  it('lets a file win, and leaves the other actions alone', async () => {
    const { api } = await blog(POSTS, {
      'app/routes/posts/index.js': extending('Route', `model() { return { own: true } }`),
    })
    expect((await api.get('/posts')).body).to.deep.equal({ own: true })
    expect((await api.post('/posts', { json: { title: 'One' } })).status).to.equal(201)
  })

  it('sorts, includes and adds data', async () => {
    const index = `scope(query) { return query.sort('-title').include('author') }
      async model() { return { ...(await super.model()), users: await models.User.count() } }`
    const { api, Post } = await blog(POSTS, { 'app/routes/posts/index.js': extending('IndexRoute', index) })
    await Post.insertMany([{ title: 'A' }, { title: 'B' }])
    const { body } = await api.get('/posts')
    expect(body.users).to.equal(0)
    expect(body.posts[0]).to.include({ title: 'B', author: null })
    expect((await api.get('/posts?sort=title')).body.posts[0].title).to.equal('A')
  })

  it('writes only after afterModel, which sees the record as it is stored', async () => {
    const guard = `afterModel({ post }) { if (!post.draft) return this.reject(403); post.views = 7 }`
    const { api, Post } = await blog(POSTS, {
      'app/routes/posts/create.js': extending('CreateRoute', guard),
      'app/routes/posts/update.js': extending('UpdateRoute', guard),
      'app/routes/posts/destroy.js': extending('DestroyRoute', guard),
    })
    await Post.insertMany([{ title: 'Public' }, { title: 'Draft', draft: true }])
    const json = { title: 'Changed', draft: true }
    for (const [verb, path] of [
      ['post', '/posts'],
      ['patch', '/posts/1'],
      ['delete', '/posts/1'],
    ])
      expect((await api[verb](path, { json })).status).to.equal(403)
    expect(await Post.find().distinct('title')).to.deep.equal(['Draft', 'Public'])
    expect((await api.patch('/posts/2', { json })).body.post).to.include({ title: 'Changed', views: 7 })
  })

  it('takes its fields, location and notice from hooks', async () => {
    const create = `async fields() { return { ...(await super.fields()), note: 'set here', views: 5 } }
      location(post) { return '/posts?after=' + post.id }
      notice(post) { return 'Thanks for ' + post.title }`
    const { browser, Post } = await blog(POSTS, {
      'app/routes/posts/create.js': extending('CreateRoute', create),
      'app/views/posts/index.hbs': '{{@flash.notice}}',
    })
    expect(await browser.post('/posts', { form: { title: 'One' } })).to.include({
      path: '/posts?after=1',
      text: 'Thanks for One',
    })
    const post = await Post.get(1)
    expect([post.note, post.views]).to.deep.equal(['set here', 5])
  })

  it('confines member and collection routes as it does the seven', async () => {
    const { api, Post } = await blog(
      `this.resource('posts', { resource: Post, scope: (query) => query.where({ rank: 1 }) }, function () {
        this.member.post('/publish')
        this.member.get('/length')
        this.get('/size', 'length')
        this.collection.get('/drafts')
        this.collection.get('/lost', 'length')
      })
      this.get('/p/:slug', 'short', { resource: Post })`,
      {
        'app/routes/posts/publish.js': extending('UpdateRoute', 'fields() { return { draft: false } }'),
        'app/routes/posts/length.js': extending(
          'ResourceRoute',
          'async model() { return { length: (await this.findRecord()).title.length } }',
        ),
        'app/routes/posts/drafts.js': extending(
          'IndexRoute',
          'scope(query) { return query.where({ draft: true }) }',
        ),
        'app/routes/short.js': extending('ShowRoute', ''),
      },
    )
    await Post.insertMany([
      { title: 'Mine', rank: 1, draft: true, slug: 'mine' },
      { title: 'Other', rank: 2, draft: true },
    ])
    expect((await api.get('/posts/drafts')).body.page.total).to.equal(1)
    expect((await api.post('/posts/1/publish')).body.post.draft).to.equal(false)
    expect((await api.post('/posts/2/publish')).status).to.equal(404)
    for (const path of ['length', 'size']) {
      expect((await api.get(`/posts/1/${path}`)).body).to.deep.equal({ length: 4 })
      expect((await api.get(`/posts/2/${path}`)).status).to.equal(404)
    }
    expect((await api.get('/posts/lost')).body.code).to.equal('CRUD_NO_RECORD_IN_PATH')
    expect((await api.get('/p/mine')).body.post.id).to.equal(1)
  })

  it('says so when model() leaves out the record to write', async () => {
    const { api } = await blog(POSTS, {
      'app/routes/posts/create.js': extending('CreateRoute', 'model() { return {} }'),
    })
    expect((await api.post('/posts', { json: { title: 'One' } })).body.code).to.equal(
      'CRUD_NO_RECORD_IN_MODEL',
    )
  })
})
