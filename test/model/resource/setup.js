import { expect } from 'chai'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { belongsTo, hasMany, hasOne, openDatabase, Resource, ValidationError, z } from 'waypost/model'
import { failureOf } from '../../support/app.js'
import { createPostgresDatabase, requirePostgres } from '../../support/postgres.js'

export { markUntrusted } from '../../../dist/support/untrusted.js'
export { afterTest, eventually, failureOf } from '../../support/app.js'

const PLACES = {
  memory: () => ({ url: 'memory:', drop() {} }),
  async sqlite() {
    const folder = await mkdtemp(join(tmpdir(), 'waypost-models-'))
    return {
      url: `sqlite:${join(folder, 'test.db')}`,
      drop: () => rm(folder, { recursive: true, force: true }),
    }
  },
  postgres(context) {
    requirePostgres(context)
    return createPostgresDatabase()
  },
}

/** Runs a suite on each store. `the.db` is a database that starts each test empty, and `the.url` names it. */
export function onEachStore(title, suite, stores = Object.keys(PLACES)) {
  for (const store of stores) {
    describe(`${title} (${store})`, () => {
      const the = { store }
      let place
      before(async function () {
        place = await PLACES[store](this)
        the.url = place.url
      })
      beforeEach(async () => (the.db = await openDatabase(the.url)))
      afterEach(async () => {
        for (const name of await the.db.collections()) await the.db.collection(name).drop()
        await the.db.close()
      })
      after(() => place?.drop())
      suite(the)
    })
  }
}

/** For behaviour that is decided before a store is reached. */
export const inMemory = (title, suite) => onEachStore(title, suite, ['memory'])

/** A registered Resource of its own for one test. */
export async function resource(db, attributes, options = {}, name = 'things') {
  class Thing extends Resource.define(name, { attributes, ...options }) {}
  await db.register(Thing)
  return Thing
}

export async function posts(db, options = {}) {
  class Post extends Resource.define('posts', {
    attributes: {
      title: z.string().trim().min(1),
      draft: z.boolean().default(true),
      views: z.int().min(0).default(0),
      tags: z.array(z.string().max(5)).max(3).default([]),
      place: z.object({ city: z.string(), floor: z.int().optional() }).optional(),
      at: z.date().nullable().optional(),
      note: z.string().optional(),
    },
    readonly: ['views'],
    hidden: ['note'],
    ...options,
  }) {
    get shout() {
      return this.title.toUpperCase()
    }
  }
  await db.register(Post)
  return Post
}

/** Ann wrote A and B, and Bo commented on A twice; C has no author. */
export async function blog(db, onDelete) {
  const define = (name, attributes, options) => Resource.define(name, { attributes, ...options })
  class User extends define(
    'users',
    { name: z.string(), secret: z.string().default('hush') },
    { hidden: ['secret'] },
  ) {
    static relations = {
      posts: hasMany(() => Post, 'authorId', { onDelete }),
      profile: hasOne(() => Profile, 'userId'),
    }
  }
  class Profile extends define('profiles', { userId: z.int(), bio: z.string() }) {}
  class Post extends define('posts', { title: z.string(), authorId: z.int().nullable().default(null) }) {
    static relations = {
      author: belongsTo(() => User, 'authorId'),
      comments: hasMany(() => Comment, 'postId', { sort: '-id', onDelete: 'cascade' }),
      commenters: hasMany(() => User, { through: 'comments' }),
    }
  }
  class Comment extends define('comments', { text: z.string(), postId: z.int(), authorId: z.int() }) {
    static relations = { post: belongsTo(() => Post, 'postId'), author: belongsTo(() => User, 'authorId') }
  }
  await db.register(User, Profile, Post, Comment)
  await db.transaction(async () => {
    await User.insertMany([{ name: 'Ann' }, { name: 'Bo' }])
    await Profile.insert({ userId: 2, bio: 'Reads' })
    await Post.insertMany([{ title: 'A', authorId: 1 }, { title: 'B', authorId: 1 }, { title: 'C' }])
    await Comment.insertMany([
      { text: 'first', postId: 1, authorId: 2 },
      { text: 'second', postId: 1, authorId: 2 },
      { text: 'third', postId: 2, authorId: 1 },
    ])
  })
  return { User, Profile, Post, Comment }
}

/** The field errors of a write that must fail validation. */
export async function errorsOf(work) {
  const error = await failureOf(work)
  if (!(error instanceof ValidationError)) throw error
  expect(error).to.include({ status: 422, code: 'VALIDATION_FAILED' })
  return error.errors
}

export const codeOf = async (work) => (await failureOf(work)).code
export const titles = async (query) => (await query).map(({ title }) => title)
export const json = (value) => JSON.parse(JSON.stringify(value))
