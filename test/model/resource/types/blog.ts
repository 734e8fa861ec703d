/* eslint-disable @typescript-eslint/explicit-module-boundary-types -- what is inferred is under test */
import { belongsTo, hasMany, hasOne, Resource, z } from 'waypost/model'

export default class Post extends Resource.define('posts', {
  attributes: {
    title: z.string().min(1),
    draft: z.boolean().default(true),
    views: z.int().default(0),
    note: z.string().optional(),
    tags: z.array(z.string()).default([]),
    status: z.enum(['open', 'closed']).default('open'),
    place: z.object({ city: z.string(), stops: z.array(z.object({ name: z.string() })) }).optional(),
    extra: z.json().optional(),
    labels: z.record(z.string(), z.number()).optional(),
    authorId: z.int().nullable().default(null),
  },
  readonly: ['views'],
  hidden: ['note'],
  indexes: [
    { on: ['title'], unique: true },
    { on: ['draft', '-createdAt'] },
    { on: ['title'], terms: (title: string) => [title] },
  ],
  search: ['title', 'place.city'],
  timestamps: true,
  versioned: true,
}) {
  static relations = {
    comments: hasMany(() => Comment, 'postId', { onDelete: 'cascade', sort: '-id' }),
    author: belongsTo(() => User, 'authorId'),
    commenters: hasMany(() => User, { through: 'comments' }),
  }

  static {
    this.hook('beforeCreate', (post) => (post.note = post.shout))
  }

  static published() {
    return this.find({ draft: false }).sort('-createdAt').include('author')
  }

  get shout() {
    return this.title.toUpperCase()
  }

  publish() {
    return this.update({ draft: false })
  }

  replies() {
    return Comment.find({ postId: this.id })
  }

  toJSON() {
    return { ...super.toJSON(), shout: this.shout }
  }
}

export class Comment extends Resource.define('comments', {
  attributes: { text: z.string(), postId: z.int(), authorId: z.int(), parentId: z.int().optional() },
}) {
  static relations = {
    post: belongsTo(() => Post, 'postId'),
    author: belongsTo(() => User, 'authorId'),
    replies: hasMany(() => Comment, 'parentId'),
  }
}

export class User extends Resource.define('users', { attributes: { name: z.string() } }) {
  static relations = { posts: hasMany(() => Post, 'authorId'), profile: hasOne(() => Profile, 'userId') }
}

export class Profile extends Resource.define('profiles', { attributes: { userId: z.int() }, ids: 'uuid' }) {}

export class Country extends Resource.define('countries', {
  attributes: { code: z.string() },
  primaryKey: 'code',
}) {}

export class Tree extends Resource.define('trees', { attributes: { root: branch() } }) {}

function branch() {
  const Branch = z.object({
    name: z.string(),
    get branches() {
      return z.array(Branch)
    },
  })
  return Branch
}
