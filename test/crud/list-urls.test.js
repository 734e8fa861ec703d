import { expect } from 'chai'
import { keep } from '../support/app.js'
import { blog, onEveryStore } from './blog.js'

onEveryStore("An index's URL", (store) => {
  let api, close
  before(async () => {
    const app = await blog(
      `this.resource('posts', { resource: Post, include: ['comments.user'] })\nthis.resource('users', { resource: User })`,
      {},
      store,
    )
    ;[api, close] = [app.api, keep()]
    await app.User.insertMany([{ name: 'A', token: 'secret-token' }, ...Array(39).fill({ name: 'B' })])
    await app.Post.insertMany([
      { title: 'Red fox', views: 3, tags: ['a', 'b'], at: new Date('2030-01-01'), note: 'secret' },
      { title: '10', views: 10, tags: ['b'], draft: true, rank: 1.5 },
      { title: 'Red hen', views: 5, at: new Date('2031-01-01'), slug: 'null' },
    ])
    await app.Comment.insert({ text: 'Nice', postId: 1, userId: 1 })
  })
  after(() => close?.())

  const json = (where) => `where=${encodeURIComponent(JSON.stringify(where))}`
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('&')

  it('filters, searches and sorts by the declared types', async () => {
    const found = {
      'where[views][$gt]=3&sort=-views': [2, 3],
      'where[views][$gte]=3&where[views][$lt]=10': [1, 3],
      'where[title]=10': [2],
      'where[draft]=false': [1, 3],
      'where[draft][$ne]=false': [2],
      'where[rank][$lte]=1.5': [2],
      'where[at][$gt]=2030-06-01': [3],
      'where[at]=null': [2],
      'where[slug]=null': [3],
      'where[id][$in]=2': [2],
      'where[id][$in][]=1&where[id][$in][]=3': [1, 3],
      'where[id][$nin][0]=1&where[id][$nin][1]=3': [2],
      'where[id]=1&where[id]=2': [1, 2],
      'where[tags]=b': [1, 2],
      'where[tags][$all]=a&where[tags][$all]=b': [1],
      'where[title]=&q=&sort=&page=&other=1': [1, 2, 3],
      [json({ slug: null, at: { $lt: '2030-06-01T00:00:00Z' } })]: [1],
      [json({ id: { $in: [] } })]: [],
      [json({ title: '' })]: [],
      'q=red&sort=-id': [3, 1],
      'q=red+HEN': [3],
      'q=secret': [],
      'sort=draft,-views': [3, 1, 2],
      'sort=draft&sort=-views': [3, 1, 2],
    }
    for (const [query, ids] of Object.entries(found)) {
      const { body } = await api.get(`/posts?${query}`)
      expect(
        body.posts?.map(({ id }) => id),
        `${query} ${body.detail}`,
      ).to.deep.equal(ids)
    }
  })

  it('pages, within the largest size', async () => {
    const { body } = await api.get('/users?page=2')
    expect([body.users.length, body.users[0].id, body.page]).to.deep.equal([
      15,
      26,
      { number: 2, size: 25, total: 40, pages: 2 },
    ])
    expect((await api.get('/posts?size=5000')).body.page.size).to.equal(30)
    expect((await api.get('/posts?page=999999999&size=2')).body).to.deep.equal({
      posts: [],
      page: { number: 999999999, size: 2, total: 3, pages: 2 },
    })
  })

  it('includes what the map lists, without hidden attributes', async () => {
    const comment = { id: 1, text: 'Nice', postId: 1, userId: 1 }
    expect((await api.get('/posts/1?include=comments')).body.post.comments).to.deep.equal([comment])
    const list = await api.get('/posts?include=comments.user')
    expect(list.body.posts[0].comments[0].user).to.deep.equal({ id: 1, name: 'A', active: true })
    expect(list.text).not.to.include('secret')
    for (const path of [
      '/posts?include=author',
      '/posts/1?include=comments.post',
      '/posts?include=comm',
      '/users?include=posts',
    ])
      expect((await api.get(path)).body, path).to.include({ status: 400, code: 'CRUD_BAD_QUERY' })
  })

  it('refuses whatever is no comparison of a visible attribute with a value of its type', async () => {
    const refused = [
      ...['$regex', '$where', '$exists', '$not', '$elemMatch', '$includes', '$'].map(
        (name) => `where[title][${name}]=a`,
      ),
      ...[
        '$or][0][title',
        '$where',
        '__proto__',
        'constructor',
        'title][x',
        'tags.0',
        'author.name',
        'title][$ne][$ne',
        '',
      ].map((name) => `where[${name}]=a`),
      ...[
        { $or: [] },
        { title: { $regex: 'a' } },
        { title: { $eq: { $ne: 1 } } },
        { title: {} },
        { views: '3' },
        { id: { $in: [[1]] } },
        { title: ['a'] },
        [],
      ].map(json),
      ...[
        'where[views]=abc',
        'where[views][$gt]=null',
        'where[draft]=maybe',
        'where[at]=2030-02-30',
        'where[title]=%00',
        'where=title',
        'where.title=a',
      ],
      ...[
        'where[views][$gt]=1&where[views][$gt]=2',
        'sort=tags',
        'sort=--id',
        'sort[id]=1',
        'sort=id,id,id,id,id,id',
      ],
      ...['page=0', 'page=1.5', 'page=1&page=2', 'size=-1', 'size=x', 'q[$ne]=', `q=${'a'.repeat(201)}`],
      many(101, (index) => `where[id][$in]=${index}`),
      many(21, (index) => `where[id][$a${index}]=1`),
    ]
    for (const query of refused) expect((await api.get(`/posts?${query}`)).status, query).to.equal(400)
    expect((await api.get('/users?q=a')).body.code).to.equal('CRUD_BAD_QUERY')
  })

  it('answers for a hidden attribute as for one that does not exist', async () => {
    for (const query of [
      'where[NAME]=secret',
      'where[NAME][$gt]=a',
      'where[NAME.x]=a',
      'sort=-NAME',
      json({ NAME: null }),
    ]) {
      const [hidden, unknown] = await Promise.all(
        ['note', 'nope'].map((name) => api.get(`/posts?${query.replace('NAME', name)}`)),
      )
      expect(hidden.status).to.equal(400)
      expect(unknown.text).not.to.include('note')
      expect(hidden.text.replace('note', 'nope')).to.equal(unknown.text)
    }
  })
})
