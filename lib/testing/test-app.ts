import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { resolve } from 'node:path'
import { findAppRoot } from '../cli/app-root.js'
import { runSeeds } from '../cli/db/seeds.js'
import type { Database } from '../model/database.js'
import { createApp, type App } from '../server/create-app.js'
import type { AppOptions } from '../server/load-config.js'
import { WaypostError } from '../support/errors.js'
import { TestClient } from './client.js'
import { scratchDatabase } from './scratch-database.js'

export interface TestAppOptions extends AppOptions {
  /** The kind of database to make: `memory:` (the default), `sqlite:`, or the URL of a PostgreSQL server. */
  database?: string
  /** Whether to run `app/seeds.ts` first. */
  seed?: boolean
}

/** An app that is running for one test. */
export interface TestApp {
  app: App
  db: Database
  /** `http://127.0.0.1:` and its port. */
  url: string
  client: TestClient
  /** Another visitor, with cookies of its own. */
  newClient(): TestClient
  /** Stops the app, and deletes its database. It can be called twice. */
  close(): Promise<void>
}

/** What node:test or Vitest gives to a test. */
type TestContext =
  { after(hook: () => Promise<void>): void } | { onTestFinished(hook: () => Promise<void>): void }

/** By root. One that is still starting has only its key. */
const openApps = new Map<string, TestApp | undefined>()

export function latestOpenApp(): TestApp | undefined {
  return [...openApps.values()].findLast(Boolean)
}

/** Starts the app with a new, empty database. Given the test's context, it closes by itself; otherwise call `close`. */
export function testApp(options?: TestAppOptions): Promise<TestApp>
export function testApp(context: TestContext, options?: TestAppOptions): Promise<TestApp>
export async function testApp(
  first: TestContext | TestAppOptions = {},
  second?: TestAppOptions,
): Promise<TestApp> {
  if (!('after' in first || 'onTestFinished' in first)) return start(first)
  const started = await start(second ?? {})
  if ('after' in first) first.after(started.close)
  else first.onTestFinished(started.close)
  return started
}

async function start({ database = 'memory:', seed, ...options }: TestAppOptions): Promise<TestApp> {
  const root = options.root === undefined ? findAppRoot() : resolve(options.root)
  if (openApps.has(root)) {
    const detail =
      "The app is still open for another test, and its models can use only one database. Pass the test's context to testApp(), or call close()."
    throw new WaypostError('TEST_APP_STILL_OPEN', detail)
  }
  openApps.set(root, undefined)
  let app: App | undefined
  let drop: (() => Promise<void>) | undefined
  let closed: Promise<void> | undefined

  async function release(): Promise<void> {
    try {
      await app?.close()
    } finally {
      openApps.delete(root)
      await drop?.()
    }
  }

  try {
    const scratch = await scratchDatabase(database)
    drop = scratch.drop
    app = await createApp({
      ...options,
      root,
      environment: options.environment ?? 'test',
      database: scratch.url,
    })
    if (seed) await runSeeds(root, app.db)
    const server = app.listen(0, '127.0.0.1')
    await once(server, 'listening')
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    const newClient = (): TestClient => new TestClient(url)
    const started = {
      app,
      db: app.db,
      url,
      client: newClient(),
      newClient,
      close: () => (closed ??= release()),
    }
    openApps.set(root, started)
    return started
  } catch (reason) {
    await release()
    throw reason
  }
}
