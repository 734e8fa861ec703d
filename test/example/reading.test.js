import { expect } from 'chai'
import { keep } from '../support/app.js'
import { DRAFT_ID, LATEST, serveBlog } from './blog.js'

describe('the example, to a reader', () => {
  let client, close

  before(async function () {
    this.timeout(60_000)
    const blog = await serveBlog()
    const draft = await blog.db
      .collection('posts')
      .updateOne({ id: DRAFT_ID, draft: true }, { tags: ['unannounced'] })
    await blog.db.collection('comments').insert({ postId: draft.id, author: 'A', body: 'Unannounced' })
    client = blog.client
    close = keep()
  })

  after(() => close())

  const slugsAt = async (path) => (await client.get(path)).body.posts.map(({ slug }) => slug)

  it('gives a post as HTML and as JSON', async () => {
    expect((await client.get(LATEST)).text).to.include('<h2>Links come from the map</h2>')
    const { post, comments } = (await client.get(`${LATEST}.json`)).body
    expect(post).to.include({ title: 'One map for everything', draft: false })
    expect(comments.map(({ author }) => author)).to.eql(['Waypost'])
  })

  it('answers the URLs that its posts suggest', async () => {
    expect(await slugsAt('/posts.json?q=forms')).to.include('forms-that-remember')
    expect(await slugsAt('/posts.json?where[tags]=models&sort=title')).to.eql([
      'a-model-is-one-definition',
      'keeping-drafts-private',
    ])
    expect(await slugsAt('/posts.json?page=2&size=3')).to.have.length(3)
    expect(await slugsAt('/posts.json?where[draft]=true')).to.eql([])
  })

  it('searches within a tag', async () => {
    expect(await slugsAt('/posts.json?tag=basics&q=zod')).to.eql(['a-model-is-one-definition'])
    expect(await slugsAt('/posts.json?tag=json&q=zod')).to.eql([])
  })

  const LISTS = ['/', '/posts', `${LATEST}/comments`]
  const FILTERS = [
    'size=100',
    'size=100&sort=-draft',
    'q=emphasis',
    'tag=unannounced&page=1',
    'tag[$ne]=x',
    'where[draft]=true',
    'where[draft][$in]=true&where[draft][$in]=false&size=100',
    'where={"publishedAt":null}',
    'where={"$or":[{"draft":true}]}',
    `where[id]=${DRAFT_ID}`,
    `where[postId]=${DRAFT_ID}`,
    'where[post.draft]=true',
    'include=comments',
    'include=post',
  ]

  for (const accept of ['text/html', 'application/json']) {
    const headers = { accept }

    it(`lists no draft, nor its tags or comments, by any filter as ${accept}`, async () => {
      for (const path of LISTS.flatMap((list) => FILTERS.map((filter) => `${list}?${filter}`))) {
        const { status, text } = await client.get(path, { headers })
        expect(status, path).to.be.oneOf([200, 400])
        expect(text, path).not.to.match(/your-first-post|Your first post|Unannounced/)
        if (!path.includes('unannounced')) expect(text, path).not.to.include('unannounced')
      }
    })

    it(`answers for a draft as for no post as ${accept}`, async () => {
      for (const tail of ['', '/comments']) {
        const draft = await client.get(`/posts/your-first-post${tail}`, { headers })
        expect(draft.status).to.equal(404)
        expect(draft.text).to.equal((await client.get(`/posts/no-such-post${tail}`, { headers })).text)
      }
      const form = { author: 'A', body: 'B' }
      expect((await client.post('/posts/your-first-post/comments', { form, headers })).status).to.equal(404)
    })
  }

  it('shows its own page for each kind of error', async () => {
    const responses = await Promise.all([
      client.get('/posts?page=0'),
      client.get('/nowhere'),
      client.delete(LATEST),
    ])
    expect(responses.map(({ status }) => status)).to.eql([400, 404, 405])
    for (const { status, text } of responses)
      expect(text).to.include(`Error ${status}`).and.include('site.css')
  })
})
