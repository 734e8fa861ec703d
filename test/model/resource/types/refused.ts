import { defineRoutes } from 'waypost'
import { hasMany, Resource, z } from 'waypost/model'
import Post, { Comment } from './blog.js'

const post = new Post()

// @ts-expect-error a misspelt attribute
void post.titel
// @ts-expect-error a value of the wrong type
post.views = '1'
// @ts-expect-error a relation that was not included
void post.comments
// @ts-expect-error no timestamps were asked for
void new Comment().createdAt
// @ts-expect-error an attribute that was not selected
void (await Post.find().select('title'))[0]!.views

// @ts-expect-error misspelt in a filter
Post.find({ titel: 'a' })
// @ts-expect-error misspelt inside $or
Post.find({ $or: [{ titel: 'a' }] })
// @ts-expect-error misspelt inside an object
Post.find({ 'place.town': 'a' })
// @ts-expect-error misspelt on a relation
Post.find().where({ 'author.nmae': 'a' })
// @ts-expect-error an operand of the wrong type
Post.find({ views: { $gt: 'many' } })
// @ts-expect-error not one of the choices
await Post.count({ status: 'shut' })
// @ts-expect-error misspelt in a sort
Post.find().sort('-veiws')
// @ts-expect-error a misspelt relation
Post.find().include('coments')
// @ts-expect-error a misspelt nested relation
Post.find().include('author', 'comments.auhtor')
// @ts-expect-error a misspelt relation in get
await Post.get(1, { include: ['coments'] })

// @ts-expect-error a required attribute is missing
await Post.insert({ draft: false })
// @ts-expect-error misspelt in an insert
await Post.insert({ title: 'a', drfat: false })
// @ts-expect-error misspelt in changes
await post.update({ titel: 'a' })
// @ts-expect-error misspelt under an operator
await Post.update(1, { $set: { titel: 'a' } })
// @ts-expect-error $inc needs a number attribute
await Post.updateMany({}, { $inc: { title: 1 } })
// @ts-expect-error a member of the wrong type
await Post.update(1, { $push: { tags: 1 } })
// @ts-expect-error the filter is required
await Post.deleteMany()
// @ts-expect-error misspelt in an event
Post.on('change:titel', () => {})
// @ts-expect-error a misspelt hook
Post.hook('beforeSafe', () => {})

// @ts-expect-error misspelt in hidden
Resource.define('a', { attributes: { secret: z.string() }, hidden: ['secert'] })
// @ts-expect-error misspelt in an index
Resource.define('a', { attributes: { title: z.string() }, indexes: [{ on: ['titel'] }] })
// @ts-expect-error a misspelt foreign key
hasMany(() => Comment, 'psotId')

defineRoutes(function () {
  // @ts-expect-error misspelt in the scope of a mapped resource
  this.resource('posts', { resource: Post, scope: (posts) => posts.where({ titel: 'a' }) })
  // @ts-expect-error a scope that gives another model's records
  this.resource('posts', { resource: Post, scope: () => Comment.find() })
})
