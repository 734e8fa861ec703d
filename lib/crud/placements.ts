import { CONTEXT } from '../route/context.js'
import type { Route } from '../route/route.js'
import type { RouteRecord } from '../routing/route-record.js'
import { WaypostError, type Place } from '../support/errors.js'
import type { MappedResource } from './mapped-resource.js'

const placements = new WeakMap<RouteRecord, MappedResource>()

/** Notes, as a map loads, which resource the requests to a route will work on. */
export function place(record: RouteRecord, mapped: MappedResource): void {
  placements.set(record, mapped)
}

export function mappedResourceOf(route: Route): MappedResource {
  const { record } = route[CONTEXT]
  const mapped = record && placements.get(record)
  if (mapped) return mapped
  throw noResource(route.path)
}

export function noResource(path: string, where?: Place): WaypostError {
  const detail = `The Route for ${path} extends a default route, but the map gives it no Resource. Declare it in a resource with the option { resource: Post }.`
  return new WaypostError('CRUD_NO_RESOURCE', detail, { place: where })
}
