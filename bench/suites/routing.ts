import { RESOURCES, thing } from '../support/hundred-resources.js'
import { race } from '../support/race.js'
import { ratio } from '../support/report.js'
import type { SuiteOptions } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'

const showRoute = (modifier: string): string => `import { Route } from 'waypost'
export default class extends Route {
  ${modifier} model() {
    return { resource: this.resourceName, id: this.param('id'), title: 'A thing', done: false }
  }
}`

export default async function routing(options: SuiteOptions): Promise<void> {
  const [first, waiting, last] = [RESOURCES[0]!, RESOURCES.at(-2)!, RESOURCES.at(-1)!]
  const root = temporaryApp({
    'app/routes.ts': `import { defineRoutes } from 'waypost'
      export default defineRoutes((map) => ${JSON.stringify(RESOURCES)}.forEach((name) => map.resource(name)))`,
    ...Object.fromEntries(
      RESOURCES.map((name) => [`app/routes/${name}/show.ts`, showRoute(name === waiting ? 'async' : '')]),
    ),
  })
  const at = (name: string): { path: string; body: string } => ({
    path: `/${name}/42`,
    body: JSON.stringify(thing(name, '42')),
  })
  const waypost = { server: 'waypost', env: { APP_ROOT: root } }

  const rates = await race(
    'JSON from a model() hook, 100 resources mapped',
    {
      'Waypost, last resource': { ...waypost, ...at(last) },
      'Fastify 5': { server: 'routing-fastify', ...at(last) },
      'Waypost, first resource': { ...waypost, ...at(first) },
      'Waypost, async model()': { ...waypost, ...at(waiting) },
      'Waypost, with a tracing subscriber': {
        server: 'waypost',
        env: { APP_ROOT: root, TRACED: '1' },
        ...at(last),
      },
      'Waypost, with the viewer recording': {
        server: 'waypost',
        env: { APP_ROOT: root, VIEWER: '1' },
        ...at(last),
      },
      'Express 5': { server: 'routing-express', ...at(last) },
      'node:http, no router': { server: 'routing-node', ...at(last) },
    },
    options,
  )
  const ours = rates['Waypost, last resource']
  ratio('Waypost / Fastify', ours / rates['Fastify 5'], { atLeast: 0.9 })
  ratio('Waypost / Express', ours / rates['Express 5'], { atLeast: 10 })
  ratio('last resource / first', ours / rates['Waypost, first resource'], { atLeast: 0.9 })
  ratio('async model() / Fastify', rates['Waypost, async model()'] / rates['Fastify 5'])
  ratio('with a tracing subscriber / without', rates['Waypost, with a tracing subscriber'] / ours)
  ratio('with the viewer recording / without', rates['Waypost, with the viewer recording'] / ours)
  ratio('Waypost / node:http', ours / rates['node:http, no router'])
}
