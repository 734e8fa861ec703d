import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { Readable } from 'node:stream'
import { createApp, importDocuments, openDatabase, type Collection } from 'waypost'
import { figure, heading, median, ratio } from '../support/report.js'
import type { Suite } from '../support/suite.js'
import { temporaryApp } from '../support/temporary-app.js'

type Work = () => Promise<unknown>
/** Makes an input of a size, outside the timing, and gives the work to time. */
type Prepare = (size: number) => Work | Promise<Work>
type Case = [label: string, largest: number, prepare: Prepare]

// Linear work gives 10 at most, a sort about 13, and quadratic work up to 100.
const MOST = 15
const FORM = 'application/x-www-form-urlencoded'

const FILES = {
  'app/models/note.js': `import { Resource, z } from 'waypost'
    export default class Note extends Resource.define('notes', {
      attributes: { text: z.string().default(''), numbers: z.array(z.int()).default([]) },
    }) {}`,
  'app/routes.js': `import { defineRoutes } from 'waypost'
    import Note from './models/note.js'
    export default defineRoutes(function () { this.resource('notes', { resource: Note }) })`,
}

const list = <T>(size: number, make: (n: number) => T): T[] => Array.from({ length: size }, (_, n) => make(n))
const words = (size: number) => list(size, (n) => `word${n}`).join(' ')

function requestCases(url: string): Case[] {
  const post = (type: string, body: string, expected = 201): Work => {
    const headers = { 'content-type': type, accept: 'application/json' }
    return async () => {
      const response = await fetch(`${url}/notes`, { method: 'POST', headers, body })
      const text = await response.text()
      if (response.status !== expected) throw new Error(`${response.status} ${text.slice(0, 300)}`)
    }
  }
  const json = (fields: object, expected?: number) =>
    post('application/json', JSON.stringify(fields), expected)
  const multipart = (parts: [disposition: string, content: string][]) => {
    const texts = parts.map(
      ([name, text]) => `--b\r\nContent-Disposition: form-data; ${name}\r\n\r\n${text}\r\n`,
    )
    return post('multipart/form-data; boundary=b', `${texts.join('')}--b--\r\n`)
  }
  return [
    ['JSON: values in a list', 99_000, (size) => json({ numbers: list(size, Number) })],
    ['JSON: invalid values', 99_000, (size) => json({ numbers: list(size, () => 'x') }, 422)],
    ['JSON: unknown fields', 70_000, (size) => json(Object.fromEntries(list(size, (n) => [`f${n}`, 1])))],
    ['form: escapes in one field', 170_000, (size) => post(FORM, `text=${'%C3%A9'.repeat(size)}`)],
    ['form: a repeated field', 1000, (size) => post(FORM, list(size, (n) => `numbers=${n}`).join('&'))],
    ['form: an indexed list', 1000, (size) => post(FORM, list(size, (n) => `numbers[${n}]=1`).join('&'))],
    ['multipart: fields', 1000, (size) => multipart(list(size, (n) => ['name="numbers[]"', String(n)]))],
    ['multipart: bytes of a file', 25e6, (size) => multipart([['name="f"; filename="f"', 'x'.repeat(size)]])],
  ]
}

function documentCases(store: string, fresh: () => Promise<Collection>): Case[] {
  const on = (
    label: string,
    largest: number,
    prepare: (things: Collection, size: number) => Promise<Work>,
  ): Case => [`${store}: ${label}`, largest, async (size) => prepare(await fresh(), size)]
  const rows = (size: number) => list(size, (n) => ({ n: (n * 7919) % size }))
  return [
    on('documents inserted', 20_000, async (things, size) => {
      const docs = rows(size)
      return () => things.insertMany(docs)
    }),
    on('documents sorted', 20_000, async (things, size) => {
      await things.insertMany(rows(size))
      return async () => things.find().sort('n')
    }),
    on('$in values and documents', 10_000, async (things, size) => {
      await things.insertMany(rows(size))
      const filter = { n: { $in: list(size, (n) => n * 2) } }
      return () => things.count(filter)
    }),
    on('index keys of one document', 20_000, async (things, size) => {
      await things.ensureIndex('keys', { unique: true })
      const doc = { keys: list(size, Number) }
      return () => things.insert(doc)
    }),
    on('words of one document', 20_000, async (things, size) => {
      await things.ensureIndex('text', { search: true })
      const doc = { text: words(size) }
      return () => things.insert(doc)
    }),
    on('members of $addToSet', 20_000, async (things, size) => {
      const { id } = await things.insert({ set: list(size, Number) })
      const $each = list(size, (n) => n * 2)
      return () => things.update(id, { $addToSet: { set: { $each } } })
    }),
    on('rows of a CSV import', 20_000, async (things, size) => {
      const csv = `n,text\n${list(size, (n) => `${n},"row ${n}"\n`).join('')}`
      return () => importDocuments(things, Readable.from([csv]), { format: 'csv' })
    }),
  ]
}

/** Milliseconds of processor time, which leaves out waits for the disk and for other programs. */
async function costOf(work: Work): Promise<number> {
  const start = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(start)
  return (user + system) / 1000
}

/** The small input runs ten times, so that it meets as many garbage collections as the large one. */
async function compare(prepare: Prepare, largest: number): Promise<{ large: number; small: number }> {
  let small = 0
  for (let run = 0; run < 10; run++) small += (await costOf(await prepare(largest / 10))) / 10
  return { small, large: await costOf(await prepare(largest)) }
}

const scaling: Suite = async ({ quick }) => {
  heading('Ten times the input: processor time at a large size, and over that at a tenth of it')
  const app = await createApp({ root: temporaryApp(FILES), environment: 'test', log: false })
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  const sqlite = await openDatabase('sqlite::memory:')
  const emptied = (things: Collection) => () => things.drop().then(() => things)
  const cases = [
    ...requestCases(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
    ...documentCases('SQLite', emptied(sqlite.collection('things'))),
    ...documentCases('memory', emptied(app.db.collection('things'))),
  ]
  try {
    for (const [label, largest, prepare] of cases) {
      // Only to warm up.
      await costOf(await prepare(largest / 10))
      const rounds = []
      while (rounds.length < (quick ? 1 : 5)) rounds.push(await compare(prepare, largest))
      figure(
        `${label}: ${largest.toLocaleString('en')}`,
        rounds.map(({ large }) => large),
        'ms',
      )
      ratio(label, median(rounds.map(({ large, small }) => large / small)), { atMost: MOST })
    }
  } finally {
    await Promise.all([app.close(), sqlite.close()])
  }
}

export default scaling
