import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { DomUtils, parseDocument } from 'htmlparser2'
import { testApp } from 'waypost/testing'
import { afterTest, project } from '../support/app.js'
import { requirePostgres } from '../support/postgres.js'

export const MODELS = `import { Resource, belongsTo, hasMany, hasOne, z } from 'waypost'

export class User extends Resource.define('users', {
  attributes: { name: z.string().min(1), token: z.string().min(8).optional(), active: z.boolean().default(true) },
  hidden: ['token'],
  indexes: [{ on: ['token'], unique: true }],
}) {
  static relations = { posts: hasMany(() => Post, 'authorId'), profile: hasOne(() => Profile, 'userId') }
}

export class Profile extends Resource.define('profiles', { attributes: { userId: z.int(), bio: z.string() } }) {}

export class Post extends Resource.define('posts', {
  attributes: {
    title: z.string().min(1),
    slug: z.string().min(2).optional(),
    draft: z.boolean().default(false),
    views: z.int().default(0),
    rank: z.number().optional(),
    tags: z.array(z.string()).default([]),
    at: z.date().optional(),
    note: z.string().optional(),
    authorId: z.int().optional(),
  },
  readonly: ['views'],
  hidden: ['note'],
  indexes: [{ on: ['slug'], unique: true }],
  search: ['title'],
  versioned: true,
  maxPageSize: 30,
}) {
  static relations = {
    author: belongsTo(() => User, 'authorId'),
    comments: hasMany(() => Comment, 'postId', { onDelete: 'restrict' }),
    commenters: hasMany(() => User, { through: 'comments' }),
  }
}

export class Comment extends Resource.define('comments', {
  attributes: { text: z.string().min(3), postId: z.int(), userId: z.int().optional() },
}) {
  static relations = { post: belongsTo(() => Post, 'postId'), user: belongsTo(() => User, 'userId') }
}
`

/** Declares the same tests for each store. `tests` gets the options for `blog`. */
export function onEveryStore(title, tests) {
  const stores = { SQLite: 'sqlite:', memory: 'memory:', PostgreSQL: process.env.TEST_DATABASE_URL }
  for (const [name, database] of Object.entries(stores)) {
    describe(`${title} on ${name}`, () => {
      if (name === 'PostgreSQL')
        before(function () {
          requirePostgres(this)
        })
      tests({ database })
    })
  }
}

/** A Route file that extends a default route. */
export const extending = (Class, body) => `import * as waypost from 'waypost'
import * as models from '#models'
export default class extends waypost.${Class} {\n${body}\n}`

/** The files of a project whose map has this body, from line 4. */
export function blogFiles(map, files = {}) {
  return {
    'package.json': '{ "type": "module", "imports": { "#models": "./app/models/all.js" } }',
    'app/models/all.js': MODELS,
    'app/routes.js': `import { defineRoutes } from 'waypost'
import * as models from '#models'
export default defineRoutes(function () { const { User, Profile, Post, Comment } = models
${map}
})`,
    ...files,
  }
}

/** Starts an app on SQLite, and gives its models with two clients: `api` asks for JSON, and `browser` for HTML. */
export async function blog(map, files, options) {
  const root = project(blogFiles(map, files))
  const started = await testApp({ root, database: 'sqlite:', log: false, ...options })
  afterTest(started.close)
  const [api, browser] = [started.newClient(), started.newClient()]
  api.headers.accept = 'application/json'
  browser.headers.accept = 'text/html'
  return { ...started, ...(await import(pathToFileURL(join(root, 'app/models/all.js')))), root, api, browser }
}

/** The elements of a page with this tag and these attributes, each as its attributes and its `text`. */
export function elements(page, tag, attributes = {}) {
  const matches = ({ name, attribs }) =>
    name === tag && Object.entries(attributes).every(([key, value]) => attribs[key] === value)
  return DomUtils.findAll(matches, parseDocument(page.text).children).map((element) => ({
    ...element.attribs,
    text: DomUtils.textContent(element),
  }))
}
