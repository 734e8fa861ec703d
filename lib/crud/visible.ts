import type { AnyResource } from '../model/resource/resource-class.js'
import type { Route } from '../route/route.js'
import type { MappedResource } from './mapped-resource.js'
import { checkedQuery, type AnyQuery } from './scope.js'

/** Where the map has a related model: nested in this resource, else around it, else elsewhere in its namespace. */
export function peerOf(mapped: MappedResource, target: AnyResource): MappedResource | undefined {
  const places = mapped.table.all.filter(({ Resource, owner }) => Resource === target && !owner.singular)
  const beside = places.filter(({ namespace }) => namespace === mapped.namespace)
  return (
    beside.find(({ owner }) => owner.parent === mapped.owner) ??
    beside.find(({ owner }) => owner === mapped.owner.parent) ??
    beside[0]
  )
}

/** The records of a related model, within the scope that the map gives it here. */
export function visibleFrom(
  route: Route,
  mapped: MappedResource,
  target: AnyResource,
  all = target.find(),
): AnyQuery {
  const peer = peerOf(mapped, target)
  const scope = peer?.owner.scope
  if (!scope) return all
  try {
    return checkedQuery(peer, scope(all as never, route as never))
  } catch {
    // It may need a step that only its own routes run. Then no record is known to be visible.
    return all.where({ [peer.description.primaryKey]: { $in: [] } } as never)
  }
}
