import { join } from 'node:path'
import type { ActionRecord, RouteRecord, Verb } from '../routing/route-record.js'
import { findModules, importDefault } from '../support/app-modules.js'
import { WaypostError } from '../support/errors.js'
import { directView } from './direct-view.js'
import { mountStage } from './mount-stage.js'
import type { Placement } from './prepare.js'
import { redirectStage } from './redirect-stage.js'
import { currentGenerator } from './route-generator.js'
import type { RouteClass, Step } from './route-types.js'
import { Route } from './route.js'
import { middlewareStage, type Stage } from './stages.js'
import { classSteps, nameStepFiles, stepStage } from './steps.js'
import { validateStages } from './validate-stage.js'

/** A record of the table, with everything loaded that answering it takes. */
export interface Endpoint {
  record: RouteRecord
  /** Where its class comes from: a Route file, a default for its resource, or none, so that the view is rendered directly. */
  source: 'file' | 'default' | 'view' | 'redirect' | 'mount'
  routeFile: string | undefined
  Class: RouteClass
  stages: readonly Stage[]
  placement: Placement
  /** Why it cannot answer, if its file or one of its steps did not load. */
  failure?: Error
}

/** What the layers above add to a map: the default routes of Resources. */
export interface Conventions {
  /** The class for a route that has no file and gets none from `routeGenerator`. */
  routeFor(record: ActionRecord): RouteClass | undefined
  /** The hooks to run on a class. Throws if the class cannot serve this route. */
  hooksFor(record: ActionRecord, Class: RouteClass): readonly Stage[]
}

export interface EndpointOptions {
  /** The folder of the Route files. Steps are in `steps/` beside it. */
  routesPath: string
  /** Whether the file `users` may be `users/index.js`, as it is for `require`. */
  indexFiles?: boolean
  conventions: Conventions
}

/** Loads every record's Route and steps. What fails is noted on its endpoint, so that all faults can be listed. */
export async function loadEndpoints(
  records: readonly RouteRecord[],
  options: EndpointOptions,
): Promise<Endpoint[]> {
  const generate = currentGenerator()
  const routeFiles = findModules(options.routesPath)
  const stepFiles = nameStepFiles(findModules(join(options.routesPath, '..', 'steps')))
  const fileOf = (name: string): string | undefined =>
    routeFiles.get(name) ?? (options.indexFiles ? routeFiles.get(`${name}/index`) : undefined)

  async function complete(endpoint: Endpoint): Promise<void> {
    const { record, routeFile } = endpoint
    if (record.kind === 'route') {
      const Class = routeFile
        ? await importRoute(routeFile)
        : (generate(record) ?? options.conventions.routeFor(record))
      endpoint.Class = Class ?? Route
      if (!routeFile) endpoint.source = Class && Class !== Route ? 'default' : 'view'
    }
    const { Class } = endpoint
    const classPlace = routeFile ? { file: routeFile } : record.place
    const steps = await Promise.all([
      ...record.before.map((step) => stepStage(step as Step, Class, stepFiles, record.place)),
      ...classSteps(Class).map((step) => stepStage(step, Class, stepFiles, classPlace)),
    ])
    endpoint.stages = [...record.use.map(middlewareStage), ...steps, ...lastStages(endpoint, options)]
  }

  const endpoints = records.map((record) => outline(record, fileOf))
  await Promise.all(
    endpoints.map((endpoint) => complete(endpoint).catch((failure: Error) => (endpoint.failure = failure))),
  )
  return endpoints
}

export function throwFirstFailure(endpoints: readonly Endpoint[]): void {
  for (const { failure } of endpoints) if (failure) throw failure
}

function outline(record: RouteRecord, fileOf: (name: string) => string | undefined): Endpoint {
  const placement = { ...record, verb: record.method.toLowerCase() as Verb }
  const source = record.kind === 'route' ? 'file' : record.kind
  return {
    record,
    source,
    routeFile: record.file && fileOf(record.file),
    Class: Route,
    stages: [],
    placement,
  }
}

function lastStages(
  { record, source, Class }: Endpoint,
  { routesPath, conventions }: EndpointOptions,
): readonly Stage[] {
  if (record.kind === 'redirect') return [redirectStage(record)]
  if (record.kind === 'mount') return [mountStage(record)]
  if (source === 'view') return [directView(record, routesPath)]
  return [...validateStages(Class, record), ...conventions.hooksFor(record, Class)]
}

async function importRoute(file: string): Promise<RouteClass> {
  const exported = await importDefault(file)
  // By shape, not instanceof: a CommonJS loader may hold a second copy of the Route class.
  if (typeof exported === 'function' && typeof exported.prototype?.responseData === 'function')
    return exported as RouteClass
  const detail =
    'A Route file must export a class that extends Route, as its default export or as module.exports.'
  throw new WaypostError('ROUTE_BAD_EXPORT', detail, { place: { file } })
}
