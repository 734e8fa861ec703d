import { searchOf } from '../http/request-path.js'
import { splitTarget } from '../routing/declare.js'
import { PathTemplate } from '../routing/path-template.js'
import type { RedirectRecord } from '../routing/route-record.js'
import { CONTEXT } from './context.js'
import type { Route } from './route.js'
import type { CallStage } from './stages.js'

/** Answers a `redirect(...)` of the map. The query string goes along, unless the target has its own. */
export function redirectStage({ to, status }: RedirectRecord): CallStage {
  const { origin, path, tail } = splitTarget(to)
  const template = new PathTemplate(path)
  function run(route: Route): void {
    const query = tail.startsWith('?') ? '' : searchOf(route.request.url)
    const target = template.fill(route.params()) ?? '/'
    route.redirect(status, (origin || route[CONTEXT].baseUrl) + target + query + tail)
  }
  return { kind: 'hook', name: 'redirect', yields: false, run }
}
