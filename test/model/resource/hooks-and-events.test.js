import { expect } from 'chai'
import { openDatabase, ValidationError } from 'waypost/model'
import { afterTest, errorsOf, failureOf, inMemory, onEachStore, posts, titles } from './setup.js'

inMemory('hooks, events and plugins', (the) => {
  let Post, seen
  beforeEach(async () => ([Post, seen] = [await posts(the.db), []]))

  it('runs hooks in order, one after another, for every way of writing', async () => {
    for (const step of ['Validate', 'Create', 'Update', 'Delete']) {
      for (const name of [`before${step}`, `after${step}`]) {
        Post.hook(name, () => new Promise(setImmediate).then(() => seen.push(name)))
      }
    }
    const saving = (step) => ['beforeValidate', 'afterValidate', `before${step}`, `after${step}`]
    await Post.insertMany([{ title: 'a' }])
    await Post.updateMany({}, { $inc: { views: 1 } })
    await Post.deleteMany({})
    expect(seen).to.eql([...saving('Create'), ...saving('Update'), 'beforeDelete', 'afterDelete'])
  })

  it('gives hooks the record and its changes, and stores what they set', async () => {
    Post.hook('beforeValidate', (post) => (post.title ??= 'untitled'))
    Post.hook('beforeUpdate', (post, { title }) => (post.note = `was ${title.from}`))
    Post.hook('afterUpdate', (post, changes) => seen.push(post.shout, Object.keys(changes)))
    await (await Post.insert({})).update({ title: 'b' })
    expect((await Post.get(1)).note).to.equal('was untitled')
    expect(seen).to.eql(['B', ['title', 'note']])
  })

  it('validates what a hook sets, and takes rules from hooks', async () => {
    Post.hook('afterValidate', ({ draft, at }) => {
      if (!draft && !at) throw new ValidationError({ at: ['Give a date'] })
    })
    Post.hook('beforeCreate', (post) => (post.views = -1))
    expect(await errorsOf(Post.insert({ title: 'a', draft: false }))).to.eql({ at: ['Give a date'] })
    expect(await errorsOf(Post.insert({ title: 'a' }))).to.have.keys('views')
  })

  it('lets an after hook save the record again', async () => {
    Post.hook('afterCreate', (post) => post.update({ note: `number ${post.id}` }))
    expect((await Post.insert({ title: 'a' })).note).to.equal('number 1')
  })

  it('lets a hook count on the stored record while it is being saved', async () => {
    Post.hook('beforeUpdate', ({ id }, { title }) => title && Post.update(id, { $inc: { views: 1 } }))
    await Post.insert({ title: 'a' })
    expect(await Post.update(1, { title: 'b' })).to.include({ title: 'b', views: 1 })
  })

  it("runs a parent's hooks for a subclass, and not the other way round", async () => {
    class Special extends Post {}
    Special.hook('beforeCreate', () => seen.push('special'))
    Post.hook('beforeCreate', () => seen.push('post'))
    await Special.insert({ title: 'a' })
    await Post.insert({ title: 'b' })
    expect(seen).to.eql(['post', 'special', 'post'])
  })

  it('tells listeners of each write, and of each attribute that changed', async () => {
    Post.on('insert', (post) => seen.push(`insert ${post.shout}`))
    Post.on('update', (post, previous) => seen.push(`update ${previous.shout}>${post.shout}`))
    Post.on('change:views', (post, value, previous) => seen.push(`${post.shout} views ${previous}>${value}`))
    Post.on('change', ({ type, doc }) => type === 'delete' && seen.push(`change ${doc.shout}`))
    const stop = Post.watch('1', (post) => seen.push(`watch ${post?.shout}`))
    await Post.insert({ title: 'a' })
    stop()
    await Post.update(1, { title: 'b' })
    await Post.update(1, { $inc: { views: 2 } })
    await Post.delete(1)
    expect(seen).to.eql(['insert A', 'watch A', 'update A>B', 'update B>B', 'B views 0>2', 'change B'])
  })

  it('moves to another database with its hooks and listeners', async () => {
    Post.use((Class, mark) => Class.hook('beforeCreate', (post) => (post.title += mark)), '!')
    Post.on('insert', ({ title }) => seen.push(title))
    await Post.insert({ title: 'a' })
    const fresh = await openDatabase('memory:')
    afterTest(() => fresh.close())
    await fresh.register(Post)
    await Post.insert({ title: 'b' })
    await the.db.collection('posts').insert({ title: 'unheard' })
    expect([seen, await titles(Post.find())]).to.eql([['a!', 'b!'], ['b!']])
  })
})

onEachStore('a hook that fails', (the) => {
  it('undoes the write and its own, tells no listener, and leaves the record unsaved', async () => {
    const [Post, seen] = [await posts(the.db, { versioned: true }), []]
    const stored = await Post.insert({ title: 'a' })
    Post.on('change', ({ type }) => seen.push(type))
    const fail = async () => {
      await the.db.collection('log').insert({})
      throw new Error('no')
    }
    const stops = ['afterCreate', 'afterUpdate', 'afterDelete'].map((name) => Post.hook(name, fail))
    const fresh = new Post({ title: 'b' })
    for (const write of [() => fresh.save(), () => stored.update({ title: 'c' }), () => stored.delete()]) {
      expect((await failureOf(write)).message).to.equal('no')
    }
    expect([await titles(Post.find()), await the.db.collection('log').count(), seen]).to.eql([['a'], 0, []])
    expect([fresh.isNew, fresh.id, stored.changes]).to.eql([
      true,
      undefined,
      { title: { from: 'a', to: 'c' } },
    ])
    for (const stop of stops) stop()
    await stored.save()
    await fresh.save()
    expect(await titles(Post.find())).to.eql(['c', 'b'])
  })
})
