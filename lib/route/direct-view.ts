import { join } from 'node:path'
import type { ActionRecord } from '../routing/route-record.js'
import { formatPlace, WaypostError } from '../support/errors.js'
import { CONTEXT } from './context.js'
import type { Route } from './route.js'
import type { CallStage } from './stages.js'

/** All that a route with no Route file does: render its view, with what the steps put in `state.out`. */
export function directView(record: ActionRecord, routesPath: string): CallStage {
  function run(route: Route): unknown {
    const { host, request } = route[CONTEXT]
    if (host.hasView(request, route.templatePath)) return route.html(route.state.out)
    throw missingRoute(record, routesPath, host.viewFile(request, route.templatePath))
  }
  return { kind: 'hook', name: 'html', yields: false, run }
}

export function missingRoute(
  { method, path, file, place }: ActionRecord,
  routesPath: string,
  viewFile: string,
): WaypostError {
  const [route, view] = [join(routesPath, `${file}.ts`), viewFile].map((file) => formatPlace({ file }))
  const detail = `${method} ${path} has neither a Route file nor a view. Create ${route} or ${view}.`
  return new WaypostError('ROUTE_MISSING', detail, { place })
}
