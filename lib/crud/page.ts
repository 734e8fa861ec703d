import { CONTEXT } from '../route/context.js'
import { mergeOut } from '../route/merge-out.js'
import { Route } from '../route/route.js'
import type { Confinement } from './confinement.js'
import { pageState } from './page-state.js'
import { parentParams } from './paths.js'

export function hasView(route: Route, name: string): boolean {
  return route[CONTEXT].host.hasView(route.request, name)
}

/** Whether `respond` will answer with HTML. */
export function rendersPage(route: Route): boolean {
  if (route.requestType() !== 'html') return false
  return route.html !== Route.prototype.html || hasView(route, route.templatePath)
}

/** A page gets more than the JSON does: each parent by its name, and the nearest as `parent`. */
export function pageData(route: Route, confinement: Confinement, data: unknown): unknown {
  const { parents, mapped } = confinement
  if (parents.size === 0) return data
  pageState(route.response.locals).params = parentParams(confinement)
  const named = Object.fromEntries([...parents].map(([{ keys }, record]) => [keys.record, record]))
  return mergeOut({ ...named, parent: parents.get(mapped.nesting.parent!) }, data)
}
