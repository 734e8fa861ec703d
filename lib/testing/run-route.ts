import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { Dispatcher } from '../route/dispatcher.js'
import { defineRoutes } from '../route/define-routes.js'
import type { Endpoint } from '../route/endpoints.js'
import type { RouteClass } from '../route/route-types.js'
import type { Route } from '../route/route.js'
import { HOOKS, type Stage } from '../route/stages.js'
import { classSteps, nameStepFiles, stepStage } from '../route/steps.js'
import { validateStages } from '../route/validate-stage.js'
import { Links } from '../routing/links.js'
import type { ActionRecord, Verb } from '../routing/route-record.js'
import { appHost } from '../server/app-host.js'
import { loadApplication, type Application } from '../server/load-application.js'
import { findModules } from '../support/app-modules.js'
import type { RequestOptions } from './client.js'
import type { TestResponse } from './response.js'
import { latestOpenApp, testApp, type TestApp } from './test-app.js'

export interface RunRouteOptions extends Omit<RequestOptions, 'follow'> {
  /** The path's parameters. */
  params?: Record<string, string | number>
  /** Default: the verb that the map gives the class; else POST with a body, and GET without. */
  method?: Verb | Uppercase<Verb>
  /** What the map's steps would have put into `route.state`. */
  state?: Record<string, unknown>
  /** What the session holds at the start. */
  session?: Record<string, unknown>
}

/** The response, and the instance that made it. */
export interface RouteResult<Instance> extends TestResponse {
  route: Instance
  /** What `model()` gave, if the request came that far. */
  model: unknown
}

const RUN_HEADER = 'x-waypost-run'

/**
 * Runs one Route class, with its own steps but none of the map's. It has the views, links and database of the open
 * `testApp`, or else of one that is started for the call. A redirect is not followed.
 */
export async function runRoute<Instance extends Route>(
  Class: new () => Instance,
  options: RunRouteOptions = {},
): Promise<RouteResult<Instance>> {
  const open = latestOpenApp()
  const running = open ?? (await testApp())
  try {
    return (await runIn(running, Class as RouteClass, options)) as RouteResult<Instance>
  } finally {
    if (!open) await running.close()
  }
}

async function runIn(
  { app, newClient }: TestApp,
  Class: RouteClass,
  options: RunRouteOptions,
): Promise<RouteResult<Route | undefined>> {
  const { params, method: _, state, session, ...request } = options
  const application = await loadApplication(app.config)
  const mapped = findEndpoint(Class, application, options)
  const endpoint = mapped ? withoutMapStages(mapped) : await makeEndpoint(Class, application, options)
  const record = endpoint.record as ActionRecord
  let route: Route | undefined
  let model: unknown

  function arrange(instance: Route): void {
    route = instance
    Object.assign(instance.state, state)
    if (session) Object.assign(instance.session, session)
  }
  function noteModel(stage: Stage): Stage {
    if (stage.kind !== 'hook' || stage.name !== 'afterModel') return stage
    return { ...stage, run: (instance: Route, value: unknown) => stage.run(instance, (model = value)) }
  }
  const stages = [await stepStage(arrange, Class, new Map()), ...endpoint.stages.map(noteModel)]

  const { views, links, endpoints } = application
  const host = appHost(app.config, { views, links, logger: app.log, database: () => app.db })
  // A form that fails may be answered by the page that held it.
  const others = mapped ? endpoints.filter((other) => other !== mapped) : []
  const dispatcher = new Dispatcher([{ ...endpoint, stages }, ...others], { host, links })
  const id = randomUUID()
  app.use((incoming, response, next) =>
    incoming.headers[RUN_HEADER] === id ? dispatcher.dispatch(incoming, response, next) : next(),
  )

  const path = new Links([record]).pathTo(record.name, params)
  const headers = { ...request.headers, [RUN_HEADER]: id }
  const response = await newClient().request(record.method, path, { ...request, headers, follow: false })
  return { ...response, route, model }
}

function findEndpoint(
  Class: RouteClass,
  { endpoints }: Application,
  { method }: RunRouteOptions,
): Endpoint | undefined {
  return endpoints.find(
    ({ Class: other, record }) =>
      other === Class &&
      record.kind === 'route' &&
      record.method === (method?.toUpperCase() ?? record.method),
  )
}

/** The map's middleware and steps come first, one stage each. */
function withoutMapStages(endpoint: Endpoint): Endpoint {
  const { use, before } = endpoint.record
  return { ...endpoint, stages: endpoint.stages.slice(use.length + before.length) }
}

/** For a class that is in no map: a place made up to fit the request. */
async function makeEndpoint(
  Class: RouteClass,
  { directory }: Application,
  options: RunRouteOptions,
): Promise<Endpoint> {
  const hasBody = [options.json, options.form, options.body].some((body) => body !== undefined)
  const verb = (options.method?.toLowerCase() ?? (hasBody ? 'post' : 'get')) as Verb
  const path = ['/alone', ...Object.keys(options.params ?? {})].join('/:')
  const record = defineRoutes((map) => map[verb](path)).routes[0] as ActionRecord
  const stepFiles = nameStepFiles(findModules(join(directory, 'steps')))
  const steps = await Promise.all(classSteps(Class).map((step) => stepStage(step, Class, stepFiles)))
  const stages = [...steps, ...validateStages(Class), ...HOOKS]
  return { record, source: 'file', routeFile: undefined, Class, stages, placement: { ...record, verb } }
}
