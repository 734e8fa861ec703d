import { race } from '../support/race.js'
import { ratio } from '../support/report.js'
import type { SuiteOptions } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'
import { twinDatabases } from '../support/twin-databases.js'

const APP = {
  'app/routes.ts': `import { defineRoutes } from 'waypost'
    import Post from './models/post.js'
    export default defineRoutes((map) => map.resource('posts', { resource: Post }))`,
  'app/models/post.ts': `import { Resource, z } from 'waypost'
    export default class Post extends Resource.define('posts', {
      attributes: {
        title: z.string().min(1),
        body: z.string(),
        authorId: z.int(),
        views: z.int().default(0),
        draft: z.boolean().default(true),
        publishedAt: z.date(),
      },
      indexes: [{ on: ['authorId'] }],
    }) {}`,
}

const POSTS = Array.from({ length: 100_000 }, (_, index) => ({
  title: `The post with the number ${index + 1}`,
  body: 'A few words that stand for the opening paragraph of a post. '.repeat(3),
  authorId: index % 500,
  views: (index * 7919) % 10_000,
  draft: index % 10 === 0,
  publishedAt: new Date(Date.UTC(2024, 0, 1, 0, index)),
}))

const PEER_SCHEMA = `CREATE TABLE posts (id INTEGER PRIMARY KEY, title TEXT, body TEXT, authorId INTEGER, views INTEGER, draft INTEGER, publishedAt TEXT);
  CREATE INDEX posts_author ON posts (authorId)`

export default async function resources(options: SuiteOptions): Promise<void> {
  const { ours, theirs } = await twinDatabases(temporaryApp(APP), PEER_SCHEMA, POSTS)

  const cases = [
    ['show', '/posts/54321', { atLeast: 0.7 }],
    ['index', '/posts', { atLeast: 0.7 }],
    ['index with a filter', '/posts?where[authorId]=7&page=2', undefined],
  ] as const
  for (const [name, path, target] of cases) {
    const rates = await race(
      `The default ${name} as JSON, from 100,000 rows`,
      {
        Waypost: { server: 'waypost', env: ours, path },
        'Fastify 5 + better-sqlite3': { server: 'resources-fastify', env: theirs, path },
      },
      options,
    )
    ratio(`${name}: Waypost / Fastify`, rates.Waypost / rates['Fastify 5 + better-sqlite3'], target)
  }
}
