import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { startServer } from '../support/processes.js'
import { figure, heading, ratio } from '../support/report.js'
import { Subscribers } from '../support/subscribers.js'
import type { SuiteOptions } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'

const SUBSCRIBERS = 1000

const route = (imports: string, model: string): string => `import { Route } from 'waypost'
  ${imports}
  export default class extends Route { async model() { ${model} } }`

const APP = {
  'app/config.ts': `export default { live: { trustTime: Number(process.env.TRUST_TIME ?? 0) } }`,
  'app/routes.ts': `import { defineRoutes } from 'waypost'
    import { Comment, Post } from './models/all.js'
    export default defineRoutes((map) => {
      map.resource('posts', { resource: Post, live: true })
      map.resource('comments', { resource: Comment, live: true })
      const before = [(route) => route.request.headers.host || route.reject(401)]
      map.namespace('members', { before }, (members) => members.resource('posts', { resource: Post, live: true }))
      for (const name of ['evaluations', 'heap', 'writes']) map.get('/' + name)
    })`,
  'app/models/all.ts': `import { Resource, z } from 'waypost'
    export class Post extends Resource.define('posts', { attributes: { title: z.string(), body: z.string() }, timestamps: true }) {}
    export class Comment extends Resource.define('comments', { attributes: { postId: z.int() } }) {}`,
  'app/routes/evaluations.ts': route(
    `import { subscribe, unsubscribe } from 'node:diagnostics_channel'
    let reads = 0
    const note = ({ operation }) => (reads += ['observe', 'find', 'count'].includes(operation))`,
    `if (this.param('start')) { reads = 0; subscribe('waypost:query', note) } else unsubscribe('waypost:query', note)
    return { value: reads }`,
  ),
  'app/routes/heap.ts': route(
    `import { setFlagsFromString } from 'node:v8'
    import { runInNewContext } from 'node:vm'`,
    `setFlagsFromString('--expose-gc')
    for (let pass = 0; pass < 3; pass++) await runInNewContext('gc')({ execution: 'async' })
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    return { value: (heapUsed + arrayBuffers) / 1e6 }`,
  ),
  'app/routes/writes.ts': route(
    `import { Post } from '../models/all.js'`,
    `const start = performance.now()
    for (let count = 0; count < 500; count++) await Post.update(1, { title: 'Title ' + count })
    return { value: ((performance.now() - start) / 500) * 1000 }`,
  ),
}

const streamOf = (...queries: string[]): string =>
  `/_waypost/live?${new URLSearchParams(queries.map((query) => ['query', query]))}`
const everyone = (path: string): string[] => Array.from({ length: SUBSCRIBERS }, () => streamOf(path))

export default async function live({ quick }: SuiteOptions): Promise<void> {
  const root = temporaryApp(APP)
  // Without the wait for the disk, which would hide what live queries add to a write.
  const env = { APP_ROOT: root, DATABASE_URL: `sqlite:${join(root, 'live.db')}?synchronous=off` }
  const [ours, trusting, peer] = [
    await startServer('waypost', env),
    await startServer('waypost', { ...env, TRUST_TIME: '30000' }),
    await startServer('live-node'),
  ]
  const rounds = quick ? 15 : 60
  try {
    for (let count = 0; count < 100; count++) await send('POST', `${ours.url}/posts`, post('Title'))

    heading('One write, until 1,000 subscribers to one query have it')
    await broadcast('no steps', ours.url, '/posts', peer.url, rounds)
    await broadcast('a step, trustTime 30 s', trusting.url, '/members/posts', peer.url, rounds)
    await trusting.stop()
    await broadcast('a step, run for each change', ours.url, '/members/posts', peer.url, rounds / 3)
    await otherCollections(ours.url, quick ? 7 : 21)
    await memory(ours.url)
  } finally {
    await Promise.all([ours, trusting, peer].map((server) => server.stop()))
  }
}

async function broadcast(
  name: string,
  url: string,
  path: string,
  peerUrl: string,
  rounds: number,
): Promise<void> {
  const ours = await Subscribers.open(url, everyone(path))
  const theirs = await Subscribers.open(peerUrl, everyone(path))
  const write = (title: string): Promise<number> =>
    ours.time(title, () => send('PATCH', `${url}/posts/1`, post(title)))
  const [ourTimes, theirTimes]: [number[], number[]] = [[], []]
  for (let round = -5; round < rounds; round++) {
    const title = `Round ${round} of ${name}`
    const ourTime = await write(title)
    const theirTime = await theirs.time(title, () => send('POST', peerUrl, ours.lastEvent))
    if (round < 0) continue
    ourTimes.push(ourTime)
    theirTimes.push(theirTime)
  }
  await valueAt(`${url}/evaluations?start=1`)
  await write(`Counted with ${name}`)
  const evaluations = await valueAt(`${url}/evaluations`)
  ours.close()
  theirs.close()

  const time = figure(`Waypost, ${name}`, ourTimes, 'ms')
  ratio(`${name}: Waypost / node:http`, time / figure('node:http, the same bytes', theirTimes, 'ms'), {
    atMost: 2,
  })
  ratio(`${name}: evaluations / writes`, evaluations, { atLeast: 1, atMost: 1 })
}

async function otherCollections(url: string, rounds: number): Promise<void> {
  heading('One write, beside 1,000 different live queries on another collection')
  const queries = Array.from({ length: SUBSCRIBERS }, (_, index) => `/comments?where[postId]=${index}`)
  const streams = Array.from({ length: SUBSCRIBERS / 50 }, (_, index) =>
    streamOf(...queries.slice(index * 50, index * 50 + 50)),
  )
  const settled = async (): Promise<number> => {
    await delay(100)
    await valueAt(`${url}/writes`)
    return valueAt(`${url}/writes`)
  }
  const [without, beside]: [number[], number[]] = [[], []]
  for (let round = 0; round < rounds; round++) {
    without.push(await settled())
    const subscribers = await Subscribers.open(url, streams, 50)
    beside.push(await settled())
    subscribers.close()
  }
  ratio('with / without', figure('with them', beside, 'µs') / figure('without them', without, 'µs'), {
    atMost: 1.1,
  })
}

async function memory(url: string): Promise<void> {
  heading('Memory, as 2,000 subscribers come and go three times')
  const paths = [
    ...everyone('/posts'),
    ...everyone('').map((_, index) => streamOf(`/members/posts?where[id][$ne]=${index + 2}`)),
  ]
  const heap = (): Promise<number> => delay(300).then(() => valueAt(`${url}/heap`))
  const before = figure('before', [await heap()], 'MB')
  for (let round = 0; round < 3; round++) {
    const subscribers = await Subscribers.open(url, paths)
    await subscribers.time(`Visit ${round}`, () => send('PATCH', `${url}/posts/1`, post(`Visit ${round}`)))
    if (round === 0) figure('while they are there', [await heap()], 'MB')
    subscribers.close()
  }
  ratio('after / before', figure('after', [await heap()], 'MB') / before, { atMost: 1.05 })
}

function post(title: string): string {
  return JSON.stringify({ title, body: 'A few words that stand for the opening paragraph of a post.' })
}

async function send(method: string, url: string, body?: string): Promise<string> {
  const response = await fetch(url, {
    method,
    body,
    headers: { accept: 'application/json', 'content-type': 'application/json' },
  })
  if (!response.ok) throw new Error(`${method} ${url} answered ${response.status}`)
  return response.text()
}

async function valueAt(url: string): Promise<number> {
  return (JSON.parse(await send('GET', url)) as { value: number }).value
}
