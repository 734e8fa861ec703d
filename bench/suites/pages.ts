import { POSTS, POSTS_VIEWS } from '../support/posts-page.js'
import { race } from '../support/race.js'
import { ratio } from '../support/report.js'
import type { SuiteOptions } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'

export default async function pages(options: SuiteOptions): Promise<void> {
  const root = temporaryApp({
    ...POSTS_VIEWS,
    'app/routes.ts': `import { defineRoutes } from 'waypost'
      export default defineRoutes((map) => map.resource('posts'))`,
    'app/routes/posts/index.ts': `import { Route } from 'waypost'
      const posts = ${JSON.stringify(POSTS)}
      export default class extends Route {
        model() {
          return { posts }
        }
      }`,
  })
  const rates = await race(
    'A 50-row page with a layout, a partial per row and a link helper',
    {
      Waypost: { server: 'waypost', env: { APP_ROOT: root, DATABASE_URL: 'memory:' }, path: '/posts' },
      'Fastify 5 + precompiled Handlebars': { server: 'pages-fastify', path: '/posts' },
    },
    { ...options, accept: 'text/html' },
  )
  ratio('Waypost / Fastify + Handlebars', rates.Waypost / rates['Fastify 5 + precompiled Handlebars'], {
    atLeast: 1.3,
  })
}
