import { expect } from 'chai'
import { blog, extending, onEveryStore } from './blog.js'

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }

onEveryStore('Request data', (store) => {
  it('never becomes a query operator', async () => {
    const find = (token) =>
      extending(
        'Route',
        `async model() { return { user: (await models.User.findOne({ token: ${token} }))?.name ?? null } }`,
      )
    const { api, User } = await blog(
      `this.post('/body'); this.get('/query'); this.post('/param')`,
      {
        'app/routes/body.js': find('this.body().token'),
        'app/routes/query.js': find('this.query().token'),
        'app/routes/param.js': find(`this.param('token')`),
      },
      store,
    )
    await User.insert({ name: 'A', token: 'secret-token' })
    expect((await api.post('/body', { json: { token: 'secret-token' } })).body).to.deep.equal({ user: 'A' })
    const answers = await Promise.all([
      api.post('/body', { json: { token: { $ne: null } } }),
      api.post('/body', { json: { token: { $regex: '^s' } } }),
      api.post('/body', { headers: FORM, body: 'token[$ne]=' }),
      api.post('/body', { form: { 'token[$ne]': '', file: new Blob(['x']) } }),
      api.post('/param', { json: { token: { $gt: '' } } }),
      api.get('/query?token[$ne]='),
    ])
    for (const { body } of answers) expect(body).to.deep.equal({ user: null })
  })

  it('is never stored in a hidden, readonly or unknown field, or as an id', async () => {
    const { api, db, Post } = await blog(`this.resource('posts', { resource: Post })`, {}, store)
    const fields = {
      title: 'One',
      id: 9,
      views: 9,
      note: 'x',
      admin: true,
      author: { name: 'X' },
      'tags.0': 'x',
    }
    const withOperators = { ...fields, $set: { views: 9 }, $inc: { views: 9 } }
    await api.post('/posts', { json: { ...fields, version: 9 } })
    await api.post('/posts', { form: { post: withOperators } })
    await Post.update(1, { note: 'kept' })
    await api.put('/posts/1', { json: { post: fields } })
    await api.patch('/posts/2', { form: withOperators })
    expect((await api.post('/posts', { json: withOperators })).status).to.equal(400)
    expect((await api.put('/posts/1', { json: { post: withOperators } })).status).to.equal(400)
    const plain = { title: 'One', draft: false, views: 0, tags: [] }
    expect(await db.collection('posts').find()).to.deep.equal([
      { id: 1, ...plain, note: 'kept', version: 2 },
      { id: 2, ...plain, version: 1 },
    ])
  })
})

describe('A hidden attribute', () => {
  it('gets the answer of an unknown one from an update operator', async () => {
    const { api, Post } = await blog(`this.resource('posts', { resource: Post })`)
    await Post.insert({ title: 'One' })
    for (const name of ['note', 'nothing']) {
      const { status, body } = await api.patch('/posts/1', { json: { $unset: { [name]: true } } })
      expect([status, body.errors]).to.eql([422, { [name]: [`'${name}' cannot be written`] }])
    }
  })

  it('is named in an error only to a request that sent it', async () => {
    const create = `async fields() { return { ...(await super.fields()), token: this.body().token ?? 'short' } }`
    const { api } = await blog(`this.resource('users', { resource: User })`, {
      'app/routes/users/create.js': extending('CreateRoute', create),
    })
    const unasked = await api.post('/users', { json: { name: '' } })
    expect(unasked.body.errors).to.have.keys('name', 'base')
    expect(unasked.text).not.to.match(/token|short/i)
    expect((await api.post('/users', { json: { name: 'A', token: 'x' } })).body.errors).to.have.keys('token')
  })
})

describe('Form text', () => {
  async function stored(fields) {
    const { api, Post } = await blog(`this.resource('posts', { resource: Post })`)
    await Post.insert({ title: 'One', ...fields })
    return { api, Post, send: async (body) => (await api.patch('/posts/1', { headers: FORM, body })).body }
  }

  it('is always a list for a list attribute', async () => {
    const { send } = await stored()
    const values = Array.from({ length: 25 }, (_, index) => String(index))
    for (const name of [() => 'tags', () => 'tags[]', (index) => `tags[${index}]`]) {
      expect(
        (await send(values.map((value) => `${name(value)}=${value}`).join('&'))).post.tags,
      ).to.deep.equal(values)
      expect((await send(`${name(0)}=one`)).post.tags).to.deep.equal(['one'])
    }
    expect((await send(Array(5000).fill('tags[]=x').join('&'))).status).to.be.oneOf([400, 413])
  })

  it('clears with a blank, which is never 0', async () => {
    const { send } = await stored({ slug: 'one', rank: 4, at: new Date() })
    expect((await send('slug=&rank=&at=')).post).to.have.keys(
      'id',
      'title',
      'draft',
      'views',
      'tags',
      'version',
    )
  })

  it('is cast by the declared type, never by its look', async () => {
    const { send } = await stored()
    expect((await send('title=007&rank=1e2&draft=on')).post).to.include({
      title: '007',
      rank: 100,
      draft: true,
    })
    expect((await send('rank=0x10&draft=perhaps&at=soon&title[$ne]=x')).errors).to.have.keys(
      'rank',
      'draft',
      'at',
      'title',
    )
  })

  it('leaves alone what a request does not mention', async () => {
    const { api, send } = await stored({ draft: true })
    expect((await api.patch('/posts/1', { json: { title: 'Two' } })).body.post.draft).to.equal(true)
    expect((await send('title=Three')).post.draft).to.equal(true)
  })
})
