import { isServedDirectly } from '../../http/direct-servers.js'
import { allowAnyone } from '../../route/allow-anyone.js'
import { CONTEXT } from '../../route/context.js'
import type { RouteClass } from '../../route/route-types.js'
import type { Route } from '../../route/route.js'
import { mayGuard } from '../../route/stages.js'
import { classSteps } from '../../route/steps.js'
import type { ResourceRecord } from '../../routing/route-record.js'
import type { Traits } from './check.js'

const SEE_RECORDS = ['model', 'afterModel', 'responseData', 'respond', 'json', 'handle']
const SEE_REQUEST = ['enter', 'beforeModel', 'scope', 'error']

// By its source, since `length` does not count rest parameters, defaults or `arguments`.
const TAKES_NO_ROUTE = /^(\(\s*\w*\s*\)|\w+)\s*=>/

/** `stock` is the prototype of the default route. What cannot be shown to be harmless counts as personal. */
export function traitsOf(route: Route, stock: object, owner: ResourceRecord): Traits {
  const isStock = (name: string): boolean => Reflect.get(route, name) === Reflect.get(stock, name)
  const plain = SEE_RECORDS.every(isStock)
  const impersonal = plain && SEE_REQUEST.every(isStock) && treatsAllAlike(route, scopesOf(owner))
  const bare = impersonal && middlewareOf(route).length === 0
  return { plain, stockModel: isStock('model'), impersonal, bare, guest: route[CONTEXT].host.guest }
}

function middlewareOf(route: Route) {
  const { record, request } = route[CONTEXT]
  return [...request.app.router.stack.map(({ handle }) => handle), ...record!.use]
}

function treatsAllAlike(route: Route, scopes: NonNullable<ResourceRecord['scope']>[]): boolean {
  const { host, record, request, stages } = route[CONTEXT]
  // An app that is mounted, or called by other code, has more before it than can be seen from here.
  if (host.guest || !isServedDirectly(request)) return false
  const middleware = middlewareOf(route)
  const steps = [...record!.before, ...classSteps(route.constructor as RouteClass)]
  const loaded = stages.filter(({ kind }) => kind === 'step')
  if (middleware.some(mayGuard) || loaded.some(({ guards }, index) => guards && steps[index] !== allowAnyone))
    return false
  // Middleware may have set up an async context for a scope to read.
  return (
    scopes.length === 0 ||
    (middleware.length === 0 && scopes.every((scope) => TAKES_NO_ROUTE.test(String(scope))))
  )
}

function scopesOf({ scope, parent }: ResourceRecord): NonNullable<ResourceRecord['scope']>[] {
  return [...(scope ? [scope] : []), ...(parent ? scopesOf(parent) : [])]
}
