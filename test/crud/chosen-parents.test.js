import { expect } from 'chai'
import { blog, extending } from './blog.js'

const MAP = `
  this.resource('posts', { resource: Post, scope: (posts) => posts.where({ draft: false }) })
  this.resource('comments', { resource: Comment })
  this.namespace('admin', (admin) => admin.resource('comments', { resource: Comment }))`

async function start(files, map = MAP) {
  const started = await blog(map, files)
  await started.Post.insertMany([{ title: 'Open' }, { title: 'Draft', draft: true }, { title: 'Other' }])
  const comment = (postId, path = '/comments') => started.api.post(path, { json: { text: 'Hello', postId } })
  return { ...started, comment }
}

describe('a parent that a request chooses', () => {
  it('gets the same answer outside its scope as if it did not exist', async () => {
    const { comment, Comment } = await start()
    const [outside, missing] = [await comment(2), await comment(99)]
    expect(outside.status).to.equal(422)
    expect(outside.body)
      .to.eql(missing.body)
      .and.deep.include({ errors: { postId: ['Post does not exist'] } })
    expect(await Comment.count()).to.equal(0)
    expect((await comment(1)).status).to.equal(201)
  })

  it('cannot be moved out of its scope, by a form or by an operator', async () => {
    const { api, comment, Comment } = await start()
    await comment(1)
    for (const body of [{ form: { postId: '2' } }, { json: { $inc: { postId: 1 } } }])
      expect((await api.patch('/comments/1', body)).status).to.equal(422)
    expect((await Comment.get(1)).postId).to.equal(1)
    expect((await api.patch('/comments/1', { json: { postId: 3 } })).status).to.equal(200)
  })

  it('may stay as it is, though it has left its scope', async () => {
    const { api, Comment } = await start()
    await Comment.insert({ text: 'Early', postId: 2 })
    expect((await api.put('/comments/1', { json: { text: 'Edited', postId: 2 } })).status).to.equal(200)
  })

  it('is not held to the scope of another namespace', async () => {
    expect((await (await start()).comment(2, '/admin/comments')).status).to.equal(201)
  })

  it('is held to what the choices hook gives', async () => {
    const choices = `choices() { return models.Post.find({ title: { $ne: 'Open' } }) }`
    const { comment } = await start({ 'app/routes/comments/create.js': extending('CreateRoute', choices) })
    expect([(await comment(1)).status, (await comment(2)).status]).to.eql([422, 201])
  })

  it('is refused if the scope needs a step that has not run', async () => {
    const map = MAP.replace(
      '(posts) => posts.where({ draft: false })',
      '(posts, { state }) => posts.where({ authorId: state.user.id })',
    )
    expect((await (await start({}, map)).comment(1)).status).to.equal(422)
  })
})
