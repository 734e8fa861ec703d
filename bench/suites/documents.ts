import { deepStrictEqual, equal } from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  handWrittenStore,
  nedbStore,
  post,
  POSTS_PER_AUTHOR,
  waypostStore,
  type PostStore,
} from '../support/document-stores.js'
import { figure, heading, ratio } from '../support/report.js'
import type { SuiteOptions } from '../support/suite.js'

type Call = (number: number) => unknown

const HAND_WRITTEN = 'better-sqlite3 + JSON.parse'
const MEGABYTES_ALLOWED = 200

export default async function documents(options: SuiteOptions): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'waypost-bench-'))
  const small = options.quick ? 20_000 : 100_000
  try {
    await besidePeers(folder, small, options)
    await tenTimesTheSize(folder, small, options)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

async function besidePeers(folder: string, count: number, options: SuiteOptions): Promise<void> {
  const stores = {
    Waypost: await waypostStore(join(folder, 'waypost.db')),
    [HAND_WRITTEN]: handWrittenStore(join(folder, 'hand-written.db')),
    NeDB: await nedbStore(join(folder, 'nedb.jsonl')),
  }
  const titles = async (store: PostStore) => (await store.mostViewed(7)).map(({ title }) => title)
  for (const store of Object.values(stores)) {
    await store.load(count)
    deepStrictEqual(await titles(store), await titles(stores.Waypost))
  }
  const compare = async (
    title: string,
    unit: string,
    callOf: (store: PostStore) => Call,
    atLeast: number,
  ) => {
    heading(title)
    const calls = Object.entries(stores).map(([name, store]) => [name, callOf(store)] as const)
    const [ours, handWritten, nedb] = await measure(calls, unit, options)
    ratio('Waypost / hand-written', ours! / handWritten!, { atLeast })
    ratio('Waypost / NeDB', ours! / nedb!)
  }

  const among = `among ${count.toLocaleString('en')} documents`
  await compare(`get, ${among}`, 'calls/s', (store) => (number) => store.get(1 + scatter(number, count)), 0.5)
  await compare(
    `Indexed filter + sort + limit 25, ${among}`,
    'queries/s',
    (store) => queryOf(store, count),
    0.6,
  )
  await compare(
    '64 concurrent inserts: durable for both on SQLite, and not for NeDB',
    'bursts/s',
    (store) => (burst) =>
      Promise.all(Array.from({ length: 64 }, (_, place) => store.insert(post(64 * burst + place, count)))),
    3,
  )
  for (const store of Object.values(stores)) await store.close()
}

async function tenTimesTheSize(folder: string, small: number, options: SuiteOptions): Promise<void> {
  const sizes = [small, 10 * small].map((count) => ({
    count,
    label: `${count.toLocaleString('en')} documents`,
    file: join(folder, `${count}.db`),
  }))
  const stores: PostStore[] = []
  for (const { count, file } of sizes) {
    stores.push(await waypostStore(file))
    await stores.at(-1)!.load(count)
  }

  const growth = async (title: string, authorsOf: (count: number) => number) => {
    heading(title)
    const queries = sizes.map(
      ({ label, count }, place) => [label, queryOf(stores[place]!, authorsOf(count))] as const,
    )
    const [smallQueries, largeQueries] = await measure(queries, 'queries/s', options)
    ratio('query time, large / small', smallQueries! / largeQueries!, { atMost: 2 })
  }
  await growth('The same indexed queries at ten times the size', () => small)
  await growth("Queries spread over every author, which outgrow SQLite's page cache", (count) => count)
  for (const store of stores) await store.close()

  heading('Opening, ensuring the index, reading one document and closing')
  const open = async (file: string) => {
    const store = await waypostStore(file)
    await store.get(1)
    await store.close()
  }
  const opens = sizes.map(({ label, file }) => [label, () => open(file)] as const)
  const [smallOpens, largeOpens] = await measure(opens, 'opens/s', options)
  // The same time, give or take what two runs of one size differ by.
  ratio('time to open, large / small', smallOpens! / largeOpens!, { atMost: 1.15 })

  const { label, file, count } = sizes[1]!
  heading(`Peak memory of a process that iterates over ${label}`)
  for (const [order, sort] of Object.entries({
    'insertion order': [],
    'index order': ['author', '-views'],
  })) {
    const megabytes = figure(order, [peakWhileIterating(file, sort, count)], 'MB')
    ratio(`${order} / ${MEGABYTES_ALLOWED} MB`, megabytes / MEGABYTES_ALLOWED, { atMost: 1 })
  }
}

/** Asks in turn for each of the authors that this many posts have. */
function queryOf(store: PostStore, count: number): Call {
  return (number) => store.mostViewed(scatter(number, count / POSTS_PER_AUTHOR))
}

/** Visits every number below `count`, in an order that gives caches no help. */
function scatter(number: number, count: number): number {
  return (number * 104_729) % count
}

/** Calls a second for each, over rounds that take turns. A call that is synchronous is not made to await. */
async function measure(
  calls: readonly (readonly [string, Call])[],
  unit: string,
  { quick }: SuiteOptions,
): Promise<number[]> {
  const [rounds, duration] = quick ? [3, 200] : [7, 1000]
  const samples = calls.map((): number[] => [])
  let number = 0
  for (let round = 0; round <= rounds; round++) {
    for (const [place, [, call]] of calls.entries()) {
      const [start, first] = [performance.now(), number]
      while (performance.now() - start < duration) {
        const result = call(number++)
        if ('then' in (result as object)) await result
      }
      // The first round warms up.
      if (round > 0) samples[place]!.push(((number - first) * 1000) / (performance.now() - start))
    }
  }
  return calls.map(([label], place) => figure(label, samples[place]!, unit))
}

/** In plain Node, so that neither tsx nor this process's peers are counted. */
function peakWhileIterating(file: string, sort: string[], count: number): number {
  const program = `import { openDatabase } from ${JSON.stringify(import.meta.resolve('waypost/model'))}
    const db = await openDatabase(${JSON.stringify(`sqlite:${file}`)})
    let [seen, peak] = [0, 0]
    for await (const post of db.collection('posts').find().sort(${JSON.stringify(sort)})) {
      if (seen++ % 1000 === 0) peak = Math.max(peak, process.memoryUsage.rss())
    }
    await db.close()
    console.log(JSON.stringify({ seen, peak }))`
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], { encoding: 'utf8' })
  const { seen, peak } = JSON.parse(output) as { seen: number; peak: number }
  equal(seen, count)
  return peak / 1e6
}
