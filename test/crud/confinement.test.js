import { expect } from 'chai'
import { blog, extending, onEveryStore } from './blog.js'

const nested = (options = '') => `
  this.resource('users', { resource: User, ${options} scope: (query) => query.where({ active: true }) }, function () {
    this.resource('profile', { resource: Profile, singular: true })
    this.resource('posts', { resource: Post, scope: (query) => query.where({ draft: false }) }, function () {
      this.resource('comments', { resource: Comment })
    })
  })`

/** Comment n is on post n. Posts 1 and 2 are by users 1 and 2; 3 is a draft of user 1; 4 is by the inactive user 3. */
async function seeded(map, files, options) {
  const app = await blog(map, files, options)
  await app.db.transaction(async () => {
    await app.User.insertMany([{ name: 'A' }, { name: 'B' }, { name: 'C', active: false }])
    await app.Post.insertMany(
      [1, 2, 1, 3].map((authorId, index) => ({ title: 'Post', authorId, draft: index === 2 })),
    )
    await app.Comment.insertMany([1, 2, 3, 4].map((postId) => ({ text: 'Original', postId })))
  })
  return app
}

async function expectOutOfReach(api, path) {
  for (const verb of ['get', 'patch', 'put', 'delete'])
    expect(
      (await api[verb](path, verb === 'get' ? {} : { json: { text: 'Changed' } })).status,
      `${verb} ${path}`,
    ).to.equal(404)
  expect((await api.get(`${path}/edit`)).status).to.equal(404)
}

const ids = (records) => records.map(({ id }) => id)

onEveryStore('Confinement', (store) => {
  it('answers 404 unless every parent in the chain is right, and within its own scope', async () => {
    const { api, Comment } = await seeded(nested(), {}, store)
    expect(ids((await api.get('/users/1/posts/1/comments')).body.comments)).to.deep.equal([1])
    expect((await api.get('/users/1/posts/1/comments/1')).body).to.have.keys('comment')
    await expectOutOfReach(api, '/users/1/posts/1/comments/2')
    for (const [user, post] of [
      [1, 2],
      [1, 3],
      [3, 4],
      [1, 9],
    ]) {
      const path = `/users/${user}/posts/${post}/comments`
      await expectOutOfReach(api, `${path}/${post}`)
      expect((await api.get(path)).status).to.equal(404)
      expect((await api.get(`${path}/new`)).status).to.equal(404)
      expect((await api.post(path, { json: { text: 'New' } })).status).to.equal(404)
    }
    expect((await Comment.find()).map(({ text }) => text)).to.deep.equal(Array(4).fill('Original'))
  })

  it('lets no request create or move a record out of its parent or its scope', async () => {
    const { api, Post } = await seeded(nested(), {}, store)
    const heard = []
    Post.on('change', (change) => heard.push(change))
    const path = '/users/1/posts'
    expect(
      (await api.post(`${path}/1/comments`, { json: { text: 'New', postId: 2 } })).body.comment.postId,
    ).to.equal(1)
    expect((await api.patch(`${path}/1/comments/1`, { json: { postId: 2 } })).body.comment.postId).to.equal(1)
    expect((await api.post(path, { json: { title: 'New', draft: true } })).status).to.equal(422)
    const moved = await api.patch(`${path}/1`, { json: { title: 'Changed', draft: true } })
    expect(moved.status).to.equal(422)
    expect(moved.body.errors).to.have.keys('base')
    expect(await Post.count()).to.equal(4)
    expect(await Post.get(1)).to.include({ title: 'Post', draft: false, version: 1 })
    expect(heard).to.deep.equal([])
  })

  it('checks again as it writes, when the record or a parent has left meanwhile', async () => {
    const leave = (change) => `async afterModel() { await models.${change} }`
    const files = {
      'app/routes/users/posts/comments/update.js': extending(
        'UpdateRoute',
        leave('Comment.update(1, { postId: 2 })'),
      ),
      'app/routes/users/posts/comments/create.js': extending(
        'CreateRoute',
        leave('Post.update(1, { draft: true })'),
      ),
      'app/routes/users/posts/comments/destroy.js': extending(
        'DestroyRoute',
        leave('User.update(2, { active: false })'),
      ),
    }
    const { api, Comment } = await seeded(nested(), files, store)
    const json = { text: 'Changed' }
    expect((await api.patch('/users/1/posts/1/comments/1', { json })).status).to.equal(404)
    expect((await api.post('/users/1/posts/1/comments', { json })).status).to.equal(404)
    expect((await api.delete('/users/2/posts/2/comments/2')).status).to.equal(404)
    expect((await Comment.find()).map(({ text }) => text)).to.deep.equal(Array(4).fill('Original'))
  })

  it('keeps a singular resource to one record for each parent', async () => {
    const { api } = await seeded(nested(), {}, store)
    expect((await api.get('/users/1/profile')).status).to.equal(404)
    const made = await Promise.all(
      [1, 2, 3].map(() => api.post('/users/1/profile', { json: { profile: { bio: 'Hi' } } })),
    )
    expect(made.map(({ status }) => status).sort()).to.deep.equal([201, 409, 409])
    expect(made.find(({ status }) => status === 201).location).to.equal('/users/1/profile')
    await expectOutOfReach(api, '/users/2/profile')
    expect(
      (await api.patch('/users/1/profile', { json: { bio: 'Bye', userId: 2 } })).body.profile,
    ).to.include({ bio: 'Bye', userId: 1 })
    expect((await api.delete('/users/1/profile')).status).to.equal(204)
  })
})

describe('Confinement', () => {
  it('checks the parents that a shallow path leaves out', async () => {
    const { api, browser } = await seeded(nested('shallow: true,'), {
      'app/views/users/posts/comments/show.hbs': '{{user.name}} {{post.id}} {{parent.id}} {{comment.id}}',
    })
    expect((await browser.get('/comments/2')).text).to.equal('B 2 2 2')
    await expectOutOfReach(api, '/comments/3')
    await expectOutOfReach(api, '/comments/4')
    expect((await api.get('/comments/3')).body).to.deep.equal((await api.get('/comments/99')).body)
    expect((await api.get('/posts/4/comments')).status).to.equal(404)
    expect((await api.post('/posts/1/comments', { json: { text: 'New' } })).location).to.equal('/comments/5')
    expect((await api.patch('/comments/1', { json: { postId: 2 } })).body.comment.postId).to.equal(1)
    expect((await browser.delete('/comments/2', { follow: false })).location).to.equal('/posts/2/comments')
  })

  it('lets a filter narrow a scope, but not widen it', async () => {
    const { api } = await seeded(nested())
    for (const query of [
      'where[draft]=true',
      'where[authorId]=2',
      'where[id][$in]=3',
      'q=post&where[id][$gt]=1',
    ])
      expect((await api.get(`/users/1/posts?${query}`)).body.page.total, query).to.equal(0)
  })

  it("fills a new record from the scope of a step's state, but overrides no default", async () => {
    const { api } = await seeded(`
      const signIn = (route) => { route.state.userId = Number(route.request.get('x-user')) }
      const scope = (query, route) => query.where({ authorId: route.state.userId })
      this.resource('posts', { resource: Post, before: signIn, scope })
      this.resource('popular', { resource: Post, scope: (query) => query.where({ views: 100 }) })
      this.resource('account', { resource: User, singular: true, before: signIn, scope: (query, route) => query.where({ id: route.state.userId }) },
        (account) => account.resource('posts', { resource: Post }))`)
    api.headers['x-user'] = '2'
    expect((await api.post('/posts', { json: { title: 'New' } })).body.post.authorId).to.equal(2)
    expect((await api.post('/posts', { json: { title: 'New', authorId: 1 } })).status).to.equal(422)
    expect((await api.patch('/posts/2', { json: { authorId: null } })).status).to.equal(422)
    await expectOutOfReach(api, '/posts/1')
    expect((await api.post('/popular', { json: { title: 'New' } })).status).to.equal(422)
    expect((await api.get('/account')).body.account.name).to.equal('B')
    expect(ids((await api.get('/account/posts')).body.posts)).to.deep.equal([2, 5])
  })

  it('holds a write to a scope on a relation', async () => {
    const { api } = await seeded(
      `this.resource('comments', { resource: Comment, scope: (query) => query.where({ 'post.authorId': 1 }) })`,
    )
    expect(ids((await api.get('/comments')).body.comments)).to.deep.equal([1, 3])
    expect((await api.patch('/comments/1', { json: { postId: 3 } })).status).to.equal(200)
    expect((await api.patch('/comments/1', { json: { postId: 2 } })).status).to.equal(422)
  })

  it('confines by the path when the parent is no Resource', async () => {
    const { api } = await seeded(
      `this.resource('posts', { only: [] }, (posts) => posts.resource('comments', { resource: Comment }))`,
    )
    expect(ids((await api.get('/posts/2/comments')).body.comments)).to.deep.equal([2])
    await expectOutOfReach(api, '/posts/1/comments/2')
    expect((await api.get('/posts/abc/comments')).status).to.equal(404)
    expect(
      (await api.post('/posts/2/comments', { json: { text: 'New', postId: 1 } })).body.comment.postId,
    ).to.equal(2)
  })

  it('follows relations that have no foreign key on the child', async () => {
    const { api, Comment } = await seeded(`this.resource('posts', { resource: Post, only: [] }, function () {
      this.resource('author', { resource: User, singular: true, only: 'show' })
      this.resource('commenters', { resource: User, except: ['new', 'create'] })
    })`)
    await Comment.update(1, { userId: 2 })
    expect((await api.get('/posts/2/author')).body.author.name).to.equal('B')
    expect(ids((await api.get('/posts/1/commenters')).body.commenters)).to.deep.equal([2])
    await expectOutOfReach(api, '/posts/1/commenters/1')
  })

  it('fails closed when a scope gives no query, or filters by a value that is missing', async () => {
    const { api } = await seeded(`
      this.resource('a', { resource: Post, scope: (query) => { query.where({ draft: false }) } })
      this.resource('b', { resource: Post, scope: async (query) => query })
      this.resource('c', { resource: Post, scope: (query, route) => query.where({ authorId: route.state.userId }) })`)
    for (const path of ['/a', '/a/1', '/b'])
      expect((await api.get(path)).body.code).to.equal('CRUD_BAD_SCOPE')
    expect((await api.get('/c')).body.code).to.equal('QUERY_INVALID')
  })
})
