import { describeResource, isResource } from '../model/resource/description.js'
import type { Action } from '../routing/options.js'
import { STANDARD_ROUTES } from '../routing/resource-routes.js'
import type { ActionRecord, ResourceRecord, RouteRecord } from '../routing/route-record.js'
import { MappedResource } from './mapped-resource.js'

/** The Resources of one map, by where they are mapped. */
export class ResourceTable {
  readonly #byOwner = new Map<ResourceRecord, MappedResource>()
  readonly #byRoute = new Map<RouteRecord, MappedResource>()

  constructor(routes: readonly RouteRecord[]) {
    for (const route of routes) if (route.kind === 'route') this.#add(route)
  }

  /** In the order of the map. */
  get all(): MappedResource[] {
    return [...this.#byOwner.values()]
  }

  /** The resource whose records a route works on. */
  ofRoute(route: RouteRecord | undefined): MappedResource | undefined {
    return route && this.#byRoute.get(route)
  }

  ofOwner(owner: ResourceRecord | undefined): MappedResource | undefined {
    return owner && this.#byOwner.get(owner)
  }

  #add(route: ActionRecord): void {
    const owner = route.owner ?? ownerOfLoneRoute(route)
    // A parent that has no routes of its own still confines its children.
    for (let level = owner; level; level = level.parent) {
      if (isResource(level.model) && !this.#byOwner.has(level))
        this.#byOwner.set(level, new MappedResource(this, level, route))
    }
    const mapped = this.ofOwner(owner)
    if (!mapped || route.resource !== mapped.Resource) return
    this.#byRoute.set(route, mapped)
    const action = standardAction(route)
    if (action && !mapped.actions.has(action)) mapped.actions.set(action, route)
  }
}

/** Which of the seven actions a route is. The verb counts too, so that no GET can be taken for a `destroy`. */
export function standardAction({ owner, action, method }: ActionRecord): Action | undefined {
  const verb = method.toLowerCase()
  return owner && STANDARD_ROUTES.find((standard) => standard[0] === action && standard[1] === verb)?.[0]
}

/** `get('/p/:slug', 'posts/show', { resource: Post })` stands for a resource with only that route. */
function ownerOfLoneRoute({
  resource,
  resourceName,
  file,
  params,
}: ActionRecord): ResourceRecord | undefined {
  if (!isResource(resource)) return undefined
  const { name, attributes } = describeResource(resource)
  const param = params.findLast((candidate) => attributes.has(candidate)) ?? 'id'
  return {
    name: resourceName ?? name,
    folder: file.split('/').slice(0, -1).join('/'),
    model: resource,
    singular: false,
    param,
    nestedParam: param,
    parent: undefined,
    live: false,
    include: [],
    scope: undefined,
  }
}
