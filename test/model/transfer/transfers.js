import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable, Writable } from 'node:stream'
import { expect } from 'chai'
import { exportDocuments, importDocuments, openDatabase } from 'waypost/model'

/** Runs `work` with an empty collection in memory. */
export async function withCollection(work, options) {
  const db = await openDatabase('memory:')
  try {
    return await work(db.collection('things', options), db)
  } finally {
    await db.close()
  }
}

export function streamOf(content) {
  return Readable.from(Array.isArray(content) ? content : [content])
}

/** Imports text, bytes or a list of chunks into a new collection. */
export function load(content, options) {
  return withCollection(async (things) => {
    const { warnings } = await importDocuments(things, streamOf(content), options)
    return { docs: await things.find(), warnings }
  })
}

export async function docsOf(content, options) {
  return (await load(content, options)).docs
}

export function failureOf(promise) {
  return promise.then(
    (result) => expect.fail(`Expected a failure, but got ${JSON.stringify(result)}`),
    (error) => error,
  )
}

/** Asserts that an import fails with this code, on this line, and with these words in its message. */
export async function expectRefusal(content, options, code, line, ...words) {
  const error = await failureOf(load(content, options))
  expect({ code: error.code, line: error.place?.line }, error.stack).to.eql({ code, line })
  for (const word of words) expect(error.message).to.include(word)
}

export async function exported(source, options) {
  const chunks = []
  const write = (chunk, _encoding, done) => done(null, chunks.push(chunk))
  await exportDocuments(source, new Writable({ write }), options)
  return Buffer.concat(chunks).toString()
}

export function textOf(docs, options) {
  return withCollection(async (things) => {
    await things.insertMany(docs)
    return exported(things, options)
  })
}

/** Gives each test of the suite an empty folder. Returns the function that makes paths in it. */
export function useFolder() {
  let folder
  beforeEach(async () => (folder = await mkdtemp(join(tmpdir(), 'waypost-transfer-'))))
  afterEach(() => rm(folder, { recursive: true, force: true }))
  return (...names) => join(folder, ...names)
}
