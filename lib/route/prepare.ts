import type { ActionRecord, Verb } from '../routing/route-record.js'
import { CONTEXT, type RouteContext } from './context.js'
import type { Route } from './route.js'

/** What the map tells a Route about itself. */
export interface Placement
  extends
    Pick<ActionRecord, 'path' | 'layout'>,
    Partial<Pick<ActionRecord, 'file' | 'resource' | 'resourceName'>> {
  verb: Verb
}

/** Gives a new instance its request. What the class has set for itself wins over the map. */
export function prepare(route: Route, context: RouteContext, placement: Placement): void {
  route[CONTEXT] = context
  route.request = context.request
  route.response = context.response
  route.state = { out: {} }
  route.path = placement.path
  route.method = placement.verb
  route.templatePath ??= placement.file ?? ''
  route.layout ??= placement.layout
  route.resource ??= placement.resource
  route.resourceName ??= placement.resourceName
}
