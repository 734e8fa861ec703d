import type { Server } from 'node:http'
import express, { type Express, type Request, type Response } from 'express'
import type { Logger } from 'pino'
import { watchAnswers } from '../http/answered.js'
import { parseQuery } from '../http/body/parse-form.js'
import { servesDirectly } from '../http/direct-servers.js'
import type { Development } from '../inspect/viewer/development.js'
import { CLOSED, startViewers, type Target } from '../inspect/viewer/viewer.js'
import type { Database } from '../model/database.js'
import { throwFirstFailure } from '../route/endpoints.js'
import { LOADED } from '../route/loaded-map.js'
import type { LinkArguments, RouteName } from '../route/named-routes.js'
import type { RouteRecord } from '../routing/route-record.js'
import { messageOf, WaypostError } from '../support/errors.js'
import { openAppDatabase } from './app-database.js'
import { appHost } from './app-host.js'
import type { Settings } from './config.js'
import { Drain } from './drain.js'
import { listenArguments, serverFactory } from './listen.js'
import { loadApplication, type Application } from './load-application.js'
import { loadConfig, type AppOptions } from './load-config.js'
import { createLogger } from './logger.js'
import { Pipeline, type Handle } from './pipeline.js'
import { addRequestLogger } from './request-log.js'
import { checkSecretKeys, withSecretsUnlisted } from './secret-keys.js'

/** An Express app that serves an `app/` folder. */
export interface App extends Express {
  /** The route table. */
  readonly routes: readonly RouteRecord[]
  /** The settings in force. */
  readonly config: Readonly<Settings>
  readonly log: Logger
  readonly db: Database
  /** The path of a named route, from the app's own root. */
  pathTo<Name extends RouteName>(name: Name, ...params: LinkArguments<Name>): string
  /** Stops accepting requests, lets the open ones finish, and releases everything. It can be called twice. */
  close(): Promise<void>
}

/** Loads the application in `root`. A mistake in its config, map, Routes or steps rejects, with the place and the fix. */
export async function createApp(options?: AppOptions): Promise<App> {
  const settings = await loadConfig(options)
  checkSecretKeys(settings)
  const application = await loadApplication(settings)
  throwFirstFailure(application.endpoints)
  const logging = await createLogger(settings)
  const { logger } = logging
  const { map, links, views } = application

  const app = Object.assign(configuredExpress(settings), { [LOADED]: () => application, routes: map.routes })
  const development = await developmentTools(app, application)
  const createServer = serverFactory(app, settings.limits)
  const drain = new Drain()
  const host = appHost(settings, {
    views,
    links,
    logger,
    database: () => db,
    debugPage: development?.debugPage.bind(development),
  })
  const pipeline = new Pipeline(app, { application, host, logging, drain, development })
  const handle: Handle = (request, response, parent) => pipeline.handle(request, response, parent)
  addRequestLogger(app, logger)
  watchAnswers(app.response, host.log)
  const db = await openAppDatabase(application, logger)

  function listen(...args: unknown[]): Server {
    const server = createServer((request, response) => app(request as Request, response as Response))
    drain.watchServer(server)
    servesDirectly(server, app)
    // As in Express 5, the callback also gets a failure to listen.
    const callback = args.find((argument) => typeof argument === 'function') as (() => void) | undefined
    if (callback) server.once('error', callback).once('listening', () => server.off('error', callback))
    return server.listen(...(listenArguments(args, settings) as []))
  }

  let closed: Promise<void> | undefined
  async function close(): Promise<void> {
    const cut = await drain.close(settings.closeTimeLimit)
    if (cut > 0)
      logger.warn(
        { code: 'APP_CLOSE_TIMED_OUT' },
        `Requests cut off after ${settings.closeTimeLimit} ms: ${cut}`,
      )
    app.emit(CLOSED)
    development?.close()
    await db.close()
  }

  try {
    development?.start()
    await startViewers(app)
  } catch (reason) {
    await close()
    throw reason
  }

  return Object.assign(app, {
    handle,
    listen,
    config: withSecretsUnlisted(settings),
    log: logger,
    db,
    pathTo: (name: string, params?: object) => links.pathTo(name, params),
    close: () => (closed ??= close()),
  })
}

async function developmentTools(app: Target, application: Application): Promise<Development | undefined> {
  const { environment, viewer } = application.settings
  if (environment !== 'development' || !viewer) return undefined
  const { Development } = await import('../inspect/viewer/development.js')
  return new Development(app, application, viewer)
}

function configuredExpress({ environment, etag, limits, trustProxy, use }: Settings): Express {
  const app = express().disable('x-powered-by').set('env', environment).set('etag', etag)
  app.set('query parser', (text: string | null) => parseQuery(text, limits))
  // Left unset, it is inherited from an app that mounts this one.
  try {
    if (trustProxy !== false) app.set('trust proxy', trustProxy)
  } catch (cause) {
    const detail = `The setting 'trustProxy' is wrong: ${messageOf(cause)}. Give the number of proxies, or their addresses.`
    throw new WaypostError('CONFIG_INVALID', detail, { cause })
  }
  for (const middleware of use) app.use(middleware)
  return app
}
