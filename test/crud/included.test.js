import { expect } from 'chai'
import { blog } from './blog.js'

const MAP = `
  this.resource('users', { resource: User, include: 'posts.comments' })
  this.resource('posts', { resource: Post, include: 'comments', scope: (posts) => posts.where({ draft: false }).limit(1) }, function () {
    this.resource('comments', { resource: Comment, scope: (comments, route) => comments.where({ text: { $ne: route.request.get('muted') ?? 'spam' } }) })
  })
  this.resource('notes', { resource: Comment, include: 'post' })
  this.namespace('admin', (admin) => admin.resource('users', { resource: User, include: 'posts' }))`

async function start(map = MAP) {
  const started = await blog(map)
  const { User, Post, Comment } = started
  await User.insert({ name: 'Ann' })
  for (const [title, draft] of Object.entries({ One: false, Draft: true, Two: false }))
    await Post.insert({ title, draft, authorId: 1 })
  for (const [text, postId] of [
    ['kind', 1],
    ['spam', 1],
    ['early', 2],
  ])
    await Comment.insert({ text, postId })
  return started
}

const outline = ({ posts }) =>
  posts.map(({ title, comments = [] }) => [title, ...comments.map(({ text }) => text)])

describe('what a URL includes', () => {
  it('stays within the scope of each model on its way, in a list and in one record', async () => {
    const { api } = await start()
    const expected = [['One', 'kind'], ['Two']]
    expect(outline((await api.get('/users?include=posts.comments')).body.users[0])).to.eql(expected)
    expect(outline((await api.get('/users/1?include=posts.comments')).body.user)).to.eql(expected)
    const { post } = (await api.get('/posts/1?include=comments', { headers: { muted: 'kind' } })).body
    expect(post.comments.map(({ text }) => text)).to.eql(['spam'])
  })

  it('has null for a parent that is out of scope', async () => {
    const { notes } = (await (await start()).api.get('/notes?include=post')).body
    expect(notes.map(({ post }) => post && post.title)).to.eql(['One', 'One', null])
  })

  it('is not narrowed by a scope of another namespace', async () => {
    const { user } = (await (await start()).api.get('/admin/users/1?include=posts')).body
    expect(outline(user)).to.eql([['One'], ['Draft'], ['Two']])
  })

  it('is nothing if the scope needs a step that has not run', async () => {
    const { api } = await start(`
      this.resource('users', { resource: User, include: 'posts' })
      this.resource('posts', { resource: Post, scope: (posts, { state }) => posts.where({ authorId: state.user.id }) })`)
    expect((await api.get('/users/1?include=posts')).body.user.posts).to.eql([])
  })
})

describe('a resource nested in its namesake', () => {
  it("finds the record by its own id, and not by its parent's", async () => {
    const { api } = await start(`this.resource('users', { resource: User }, function () {
      this.resource('users', { resource: Post })
    })`)
    expect((await api.get('/users/1/users/3')).body.user.title).to.equal('Two')
  })
})
