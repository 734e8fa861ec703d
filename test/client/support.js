import { openDatabase } from 'waypost/client'
import { afterTest, eventually, serve } from '../support/app.js'

/** A model file as an app would share it. Each call of `defineModels` gives classes of their own. */
export const MODELS = `import { belongsTo, hasMany, Resource, z } from 'waypost/model'
export function defineModels() {
  class Post extends Resource.define('posts', {
    attributes: {
      title: z.string().min(1),
      owner: z.string().default('ann'),
      likes: z.int().min(0).default(0),
      views: z.int().default(0),
      tags: z.array(z.string()).default([]),
      due: z.date().optional(),
      extra: z.any().optional(),
      note: z.string().default('secret'),
    },
    readonly: ['views'],
    hidden: ['note'],
    search: ['title'],
    timestamps: true,
    versioned: true,
    pageSize: 5,
    maxPageSize: 10,
  }) {
    static relations = { comments: hasMany(() => Comment, 'postId', { onDelete: 'cascade' }) }
    get shout() { return this.title.toUpperCase() }
  }
  class Comment extends Resource.define('comments', {
    attributes: { postId: z.int(), body: z.string().min(1).transform((text) => text + '!') },
    timestamps: true,
  }) {
    static relations = { post: belongsTo(() => Post, 'postId') }
  }
  return { Post, Comment }
}
`

const MAP = `this.resource('posts', { resource: Post, live: true, include: ['comments'] }, function () {
  this.resource('comments', { resource: Comment, live: true, include: ['post'] })
})`

/** The files of an app with posts and comments. Its map and Routes can read `shared`, which a test can change. */
export function blogFiles(map = MAP, files = {}) {
  return {
    'app/shared/models.js': MODELS,
    'app/models/all.js': `import { defineModels } from '../shared/models.js'
      export const { Post, Comment } = defineModels()
      export const shared = {}`,
    'app/routes.js': `import { defineRoutes, rateLimit } from 'waypost'
      import { Post, Comment, shared } from './models/all.js'
      export default defineRoutes(function () { ${map} })`,
    ...files,
  }
}

/** The source of a file in `app/routes/posts/` that extends a default route. */
export const extending = (Base, body) => `import { ${Base} } from 'waypost'
  import { Post, shared } from '../../models/all.js'
  export default class extends ${Base} { ${body} }`

/** Serves the blog. `Post` and `Comment` are the server's classes, and `db` is a remote database. */
export async function serveBlog(map, files, options) {
  const served = await serve(blogFiles(map, files), options)
  const models = await import(`${served.root}/app/models/all.js`)
  const { defineModels } = await import(`${served.root}/app/shared/models.js`)
  const remoteModels = async (options) => {
    const classes = defineModels()
    await (await connect(served.url, options)).register(...Object.values(classes))
    return classes
  }
  return { ...served, ...models, defineModels, remoteModels, db: await connect(served.url) }
}

export async function connect(url, options) {
  const db = await openDatabase(url, options)
  afterTest(() => db.close())
  return db
}

/** Observes a query. `list` is kept by replaying the events, and `states` holds its titles after each. */
export function follow(query) {
  const view = { list: undefined, errors: [], states: [] }
  const step =
    (edit) =>
    (...args) => {
      edit(...args)
      view.states.push(view.list.map(({ title, body }) => title ?? body).join())
    }
  const { stop } = query.observe({
    initial: step((docs) => (view.list = docs)),
    added: step((doc, index) => view.list.splice(index, 0, doc)),
    changed: step((doc, index) => (view.list[index] = doc)),
    moved: step((doc, index, from) => view.list.splice(index, 0, ...view.list.splice(from, 1))),
    removed: step((doc, index) => view.list.splice(index, 1)),
    error: (error) => view.errors.push(error),
  })
  const shows = (titles) =>
    eventually(() => view.states.at(-1) === titles).catch(() => {
      throw new Error(`Expected '${titles}', after ${JSON.stringify(view.states)} ${view.errors}`)
    })
  return Object.assign(view, {
    stop,
    shows,
    until: (test) => eventually(() => view.list && test(view.list)),
    failure: () => eventually(() => view.errors[0]),
  })
}

/** Opens a stream without the client. `text` grows with what arrives. */
export async function openStream(url, queries, headers) {
  const controller = new AbortController()
  afterTest(() => controller.abort())
  const params = new URLSearchParams(queries.map((query) => ['query', query]))
  const response = await fetch(`${url}/_waypost/live?${params}`, { headers, signal: controller.signal })
  const stream = { response, text: '', ended: false, close: () => controller.abort() }
  const read = async () => {
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) stream.text += text
  }
  read()
    .catch(() => {})
    .then(() => (stream.ended = true))
  return Object.assign(stream, { has: (text) => eventually(() => stream.text.includes(text)) })
}

export const titled = (count) =>
  Array.from({ length: count }, (_, index) => ({ title: `p${index + 1}`, likes: index + 1 }))

/** The streams that are open on a server, from now on. */
export function countStreams(server) {
  const open = new Set()
  server.prependListener('request', ({ url }, response) => {
    if (url.startsWith('/_waypost/live')) open.add(response.on('close', () => open.delete(response)))
  })
  return open
}
