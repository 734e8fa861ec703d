import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import { createRequire, register } from 'node:module'
import type { AddressInfo } from 'node:net'
import { join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { MessageChannel } from 'node:worker_threads'
import { writeTypes } from '../../inspect/types/write-types.js'
import { migrationStatus } from '../../model/migrations/index.js'
import { loadMigrations } from '../../model/migrations/load-migrations.js'
import { FORMATS } from '../../routing/route-record.js'
import { createApp, type App } from '../../server/create-app.js'
import { loadConfig } from '../../server/load-config.js'
import { messageOf } from '../../support/errors.js'
import { countDocuments, runSeeds } from '../db/seeds.js'
import { failureOf } from '../failure.js'
import { print, warn } from '../output.js'
import { PACKAGE_ROOT } from '../own-package.js'
import { VISITOR_HEADER, type Order, type Report } from './messages.js'

// The process that runs the app under `waypost dev`. It loads the framework at once, and the app when it is told to.

const CLOSE_TIME_LIMIT = 2000

let app: App | undefined

function report(message: Report, then = (): void => {}): void {
  process.send!({ waypost: message }, undefined, undefined, then)
}

function reportImport(file: string): void {
  const isOwn =
    !file.includes(`${sep}node_modules${sep}`) && !file.startsWith(join(PACKAGE_ROOT, 'dist', sep))
  if (isOwn) report({ type: 'imported', file })
}

function reportRequired(): void {
  Object.keys(createRequire(import.meta.url).cache).forEach(reportImport)
}

async function serve({ seed, isRestart, ...given }: Order): Promise<void> {
  const { port1, port2 } = new MessageChannel()
  port1.on('message', (url: string) => reportImport(fileURLToPath(url)))
  register('./import-hooks.js', import.meta.url, { data: port2, transferList: [port2] })

  const { root, port, host } = await loadConfig(given).catch((reason: unknown) => {
    // The failure needs a port to be shown on, and .env may have given one.
    const address = {
      port: Number(process.env.PORT) % 65536 || 3000,
      host: process.env.HOST || '127.0.0.1',
      ...given,
    }
    report({ type: 'configured', address })
    throw reason
  })
  report({ type: 'configured', address: { port, host } })
  // A migration that has just been made is still empty, and once it has run it never runs again.
  app = await createApp({
    ...given,
    closeTimeLimit: CLOSE_TIME_LIMIT,
    migrate: isRestart ? false : undefined,
  })
  if (isRestart) await remindOfMigrations(app)
  else if (seed && (await countDocuments(app.db)) === 0) {
    await runSeeds(root, app.db)
    print('Seeded the empty database.')
  }
  await writeTypes({ settings: app.config, map: { routes: app.routes, formats: FORMATS } }).catch(
    (reason: unknown) => warn(`The route types were not written: ${messageOf(reason)}`),
  )
  const server = app.listen(0, '127.0.0.1').prependListener('request', restoreVisitor)
  await once(server, 'listening')
  reportRequired()
  report({ type: 'ready', port: (server.address() as AddressInfo).port })
}

async function remindOfMigrations({ db, config }: App): Promise<void> {
  const statuses = await migrationStatus(db, await loadMigrations(join(config.root, 'app/migrations')))
  for (const { name, state } of statuses)
    if (state === 'pending')
      warn(`The migration ${name} is pending. When it is ready, run: waypost db migrate`)
}

/** Without this, a visitor from another machine would pass for a local one. */
function restoreVisitor({ headers, socket }: IncomingMessage): void {
  const value = headers[VISITOR_HEADER]
  delete headers[VISITOR_HEADER]
  if (value) Object.defineProperty(socket, 'remoteAddress', { value, configurable: true })
}

function fail(reason: unknown): void {
  reportRequired()
  report({ type: 'failed', failure: failureOf(reason) }, () => process.exit(1))
}

function stop(): void {
  void Promise.resolve(app?.close()).finally(() => process.exit(0))
}

process.once('message', (order: Order) => void serve(order).catch(fail))
process.on('uncaughtException', fail).on('SIGTERM', stop).on('disconnect', stop)
// Ctrl-C reaches every process of the group, and the parent decides what follows.
process.on('SIGINT', () => {})
if (!process.connected) stop()
