import { expect } from 'chai'
import { failureOf, json, onEachStore, posts } from './setup.js'

onEachStore('a record whose transaction is undone', (the) => {
  let Post
  beforeEach(async () => (Post = await posts(the.db, { timestamps: true, versioned: true })))

  async function undone(work) {
    const stop = new Error('stop')
    expect(await failureOf(the.db.transaction(() => work().then(() => Promise.reject(stop))))).to.equal(stop)
  }

  it('is new again, and is stored by the next save', async () => {
    const post = new Post({ title: ' a ', tags: ['x'], note: 'secret' })
    await undone(() => post.save())
    expect(post.isNew).to.equal(true)
    expect(json(post)).to.eql({ title: ' a ', draft: true, views: 0, tags: ['x'] })
    await post.save()
    expect(await Post.get(post.id)).to.deep.include({ title: 'a', tags: ['x'], note: 'secret', version: 1 })
  })

  it('has the changes of all its saves back, with those made since', async () => {
    const post = await Post.insert({ title: 'a' })
    await undone(async () => {
      await post.update({ title: 'b' })
      await the.db.transaction(() => post.update({ draft: false }))
      post.tags.push('x')
    })
    expect(post.changes).to.have.all.keys('title', 'draft', 'tags')
    await post.save()
    expect(await Post.get(1)).to.deep.include({ title: 'b', draft: false, tags: ['x'], version: 2 })
  })

  it('takes its operators back, so that a second try counts once', async () => {
    const post = await Post.insert({ title: 'a' })
    const bump = async () => {
      await post.update({ $inc: { views: 1 }, $push: { tags: 'x' } })
      await post.update({ $inc: { views: 1 } })
    }
    await undone(bump)
    expect(post.changes).to.eql({})
    await the.db.transaction(bump)
    expect(await Post.get(1)).to.deep.include({ views: 2, tags: ['x'], version: 3 })
  })

  it('keeps what the transaction around it has committed', async () => {
    const post = await Post.insert({ title: 'a' })
    await the.db.transaction(async () => {
      await post.update({ title: 'b' })
      await undone(() => post.update({ title: 'c' }))
    })
    expect(post.changes).to.eql({ title: { from: 'b', to: 'c' } })
    expect(post.version).to.equal(2)
  })
})
