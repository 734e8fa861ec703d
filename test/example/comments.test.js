import { expect } from 'chai'
import { openDatabase } from 'waypost/client'
import { afterTest, eventually } from '../support/app.js'
import { DRAFT_ID, LATEST, serveBlog } from './blog.js'

describe("the example's comments", function () {
  this.timeout(60_000)

  it('takes five a minute, across posts and formats', async () => {
    const { client, db } = await serveBlog()
    const comment = { author: 'A reader', body: 'Again' }
    for (let count = 0; count < 5; count++)
      expect((await client.post(`${LATEST}/comments`, { json: comment })).status).to.equal(201)

    const refused = await client.submit('/posts/forms-that-remember', { comment })

    expect(refused.status).to.equal(429)
    expect(refused.text).to.include('One moment, please')
    expect(await db.collection('comments').count(comment)).to.equal(5)
  })

  it('stays on the post that the address names', async () => {
    const { client } = await serveBlog()
    const { post } = (await client.get(`${LATEST}.json`)).body
    const { body } = await client.post(`${LATEST}/comments`, {
      json: { author: 'A', body: 'B', postId: DRAFT_ID },
    })
    expect(body.comment.postId).to.equal(post.id)
  })

  it('streams nothing of a draft, and stops when a post becomes one', async () => {
    const { url, db } = await serveBlog()
    const remote = await openDatabase(url)
    afterTest(() => remote.close())
    function observe(path) {
      const heard = []
      const initial = (comments) => heard.push(...comments.map(({ author }) => author))
      const added = ({ author }) => heard.push(author)
      const error = ({ status }) => heard.push(status)
      remote
        .collection(`${path.slice(1)}/comments`)
        .find()
        .limit(20)
        .observe({ initial, added, error })
      return heard
    }
    await db.collection('comments').insert({ postId: DRAFT_ID, author: 'Private', body: 'B' })

    const [draft, published] = [observe('/posts/your-first-post'), observe(LATEST)]
    await eventually(() => draft.length > 0 && published.length > 0)
    const post = await db.collection('posts').updateOne({ slug: 'one-map-for-everything' }, { draft: true })
    await db.collection('comments').insert({ postId: post.id, author: 'Private', body: 'B' })
    await eventually(() => published.length > 1)

    expect(draft).to.eql([404])
    expect(published).to.eql(['Waypost', 404])
  })

  it('shows the latest twenty, and links to the rest', async () => {
    const { client, db } = await serveBlog()
    const { post } = (await client.get(`${LATEST}.json`)).body
    const more = Array.from({ length: 20 }, (_, index) => ({
      postId: post.id,
      author: 'A',
      body: `No. ${index}`,
    }))
    await db.collection('comments').insertMany(more)

    const { text } = await client.get(LATEST)

    expect(text).to.include('No. 19').and.include('Older comments').and.not.include('Comments are open')
    expect((await client.get(`${LATEST}/comments?page=2`)).text).to.include('Comments are open')
  })
})
