import { isServedDirectly } from '../../http/direct-servers.js'
import { allowAnyone } from '../../route/allow-anyone.js'
import { CONTEXT } from '../../route/context.js'
import type { RouteClass } from '../../route/route-types.js'
import type { Route } from '../../route/route.js'
import { classSteps } from '../../route/steps.js'
import type { ResourceRecord } from '../../routing/route-record.js'
import type { Traits } from './check.js'

const SEE_RECORDS = ['model', 'afterModel', 'responseData', 'respond', 'json', 'handle']
const SEE_REQUEST = ['enter', 'beforeModel', 'scope', 'error']

/** `stock` is the prototype of the default route. What cannot be shown to be harmless counts as personal. */
export function traitsOf(route: Route, stock: object, owner: ResourceRecord): Traits {
  const isStock = (name: string): boolean => Reflect.get(route, name) === Reflect.get(stock, name)
  const plain = SEE_RECORDS.every(isStock)
  const impersonal = plain && SEE_REQUEST.every(isStock) && hasNoGuards(route) && isScopedAlike(owner)
  return { plain, ownModel: isStock('model'), impersonal }
}

function hasNoGuards(route: Route): boolean {
  const { host, record, request } = route[CONTEXT]
  const steps = [...record!.before, ...classSteps(route.constructor as RouteClass)]
  return (
    !host.guest &&
    // An app that is mounted, or called by other code, has more before it than can be seen from here.
    isServedDirectly(request) &&
    request.app.router.stack.length === 0 &&
    record!.use.length === 0 &&
    steps.every((step) => step === allowAnyone)
  )
}

/** A scope that declares just the query has no way to the route. */
function isScopedAlike({ scope, parent }: ResourceRecord): boolean {
  return (!scope || scope.length === 1) && (!parent || isScopedAlike(parent))
}
