import { ACCENTED_POSTS, POSTS, POSTS_VIEWS } from '../support/posts-page.js'
import { race } from '../support/race.js'
import { ratio } from '../support/report.js'
import type { SuiteOptions } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'
import { twinDatabases } from '../support/twin-databases.js'

const route = (preamble: string, model: string): string => `import { hash, Route } from 'waypost'
  ${preamble}
  export default class extends Route {
    templatePath = 'posts/index'
    model() {
      return ${model}
    }
  }`

const APP = {
  ...POSTS_VIEWS,
  'app/routes.ts': `import { defineRoutes } from 'waypost'
    export default defineRoutes(function () {
      this.resource('posts')
      this.get('/accented')
      this.get('/stored')
    })`,
  'app/models/post.ts': `import { Resource, z } from 'waypost'
    export default class Post extends Resource.define('posts', {
      attributes: { title: z.string(), author: z.string(), views: z.int().default(0), draft: z.boolean().default(true) },
    }) {}`,
  'app/routes/posts/index.ts': route(`const posts = ${JSON.stringify(POSTS)}`, '{ posts }'),
  'app/routes/accented.ts': route(`const posts = ${JSON.stringify(ACCENTED_POSTS)}`, '{ posts }'),
  'app/routes/stored.ts': route(
    "import Post from '../models/post.js'",
    'hash({ posts: Post.find().limit(50) })',
  ),
}

const CASES = [
  ['page', 'A 50-row page with a layout, a partial per row and a link helper', '/posts', { atLeast: 1.3 }],
  ['accented page', 'The same page, with text beyond ASCII', '/accented', undefined],
  ['stored page', 'The same page, its rows read from SQLite', '/stored', { atLeast: 1.1 }],
] as const

const PEER_SCHEMA =
  'CREATE TABLE posts (id INTEGER PRIMARY KEY, title TEXT, author TEXT, views INTEGER, draft INTEGER)'

export default async function pages(options: SuiteOptions): Promise<void> {
  const { ours, theirs } = await twinDatabases(temporaryApp(APP), PEER_SCHEMA, POSTS)

  for (const [name, title, path, target] of CASES) {
    const entrants = {
      Waypost: { server: 'waypost', env: ours, path },
      'Fastify 5 + precompiled Handlebars': { server: 'pages-fastify', env: theirs, path },
    }
    const rates = await race(title, entrants, { ...options, accept: 'text/html' })
    ratio(`${name}: Waypost / Fastify`, rates.Waypost / rates['Fastify 5 + precompiled Handlebars'], target)
  }
}
