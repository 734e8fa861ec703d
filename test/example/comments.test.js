import { expect } from 'chai'
import { LATEST, serveBlog } from './blog.js'

describe("the example's comments", () => {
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
    const { body } = await client.post(`${LATEST}/comments`, { json: { author: 'A', body: 'B', postId: 9 } })
    expect(body.comment.postId).to.equal(post.id)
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

    expect(text).to.include('No. 19').and.not.include('Comments are open').and.include('Older comments')
    expect((await client.get(`${LATEST}/comments?page=2`)).text).to.include('Comments are open')
  })
})
