import { once } from 'node:events'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import supertest from 'supertest'
import { createApp } from 'waypost'

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url))

export const SECRET_KEY = 'a key that is only ever used in tests'

const cleanups = []

/** Runs `cleanup` after the current test. What a `before` hook sets up lasts only with `keep`. */
export function afterTest(cleanup) {
  cleanups.push(cleanup)
}

/** For a `before` hook: holds back the cleanups so far, and gives a function that runs them, for `after`. */
export function keep() {
  const kept = cleanups.splice(0)
  return async () => {
    for (const cleanup of kept.reverse()) await cleanup()
  }
}

// Neither the developer's shell nor the .env of an app that an earlier test booted may steer a test.
function forgetSettings() {
  for (const name of ['PORT', 'HOST', 'DATABASE_URL', 'SECRET_KEY', 'PREVIOUS_SECRET_KEYS'])
    delete process.env[name]
}

export const mochaHooks = { beforeAll: forgetSettings, afterEach: () => keep()().finally(forgetSettings) }

export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
}

/** A temporary project with these files, in which `waypost` is installed. */
export function project(files) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'waypost-')))
  afterTest(() => rmSync(root, { recursive: true, force: true }))
  writeFiles(root, { 'package.json': '{ "type": "module" }', ...files })
  mkdirSync(join(root, 'node_modules'), { recursive: true })
  symlinkSync(REPOSITORY, join(root, 'node_modules/waypost'), 'junction')
  return root
}

/** The source of `app/routes.js`, with the map's body from line 3. */
export const routesFile = (body) =>
  `import { defineRoutes } from 'waypost'\nexport default defineRoutes(function () {\n${body}\n})\n`

/** The source of a Route file, with the class's body from line 3. */
export const routeFile = (body) =>
  `import { Route, hash } from 'waypost'\nexport default class extends Route {\n${body}\n}\n`

/** Boots a project on a free loopback port. `logs` collects its log lines, and `request` is a supertest client. */
export async function serve(files, options = {}) {
  const root = project(files)
  const logs = []
  const log = { destination: { write: (line) => logs.push(JSON.parse(line)) } }
  const app = await createApp({
    root,
    environment: 'test',
    database: 'memory:',
    secretKey: SECRET_KEY,
    log,
    ...options,
  })
  afterTest(() => app.close())
  const server = app.listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  return { root, app, server, url, logs, request: supertest(url) }
}

/** Serves any request handler on a free loopback port, and gives a supertest client. */
export async function listen(app) {
  const server = app.listen(0, '127.0.0.1')
  afterTest(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  return Object.assign(supertest(url), { url })
}

/** The error that a promise rejects with, or that a function throws. */
export async function failureOf(work) {
  try {
    await (typeof work === 'function' ? work() : work)
  } catch (error) {
    return error
  }
  throw new Error('Expected a failure')
}

/** Waits until `condition` gives something truthy, and gives that. */
export async function eventually(condition, timeLimit = 10_000) {
  for (const end = Date.now() + timeLimit; Date.now() < end;) {
    const result = await condition()
    if (result) return result
    await new Promise((resolve) => setTimeout(resolve, 10))
  }
  throw new Error(`Still not true after ${timeLimit} ms: ${condition}`)
}
