import type { AnyRecord } from '../model/resource/resource-class.js'
import type { Action } from '../routing/options.js'
import type { RouteRecord } from '../routing/route-record.js'
import type { Confinement } from './confinement.js'
import type { MappedResource } from './mapped-resource.js'

export type Params = Record<string, unknown>

/** The arguments of `pathTo`. */
export type Link = [name: string, params: Params]

/** The link to an action, if it is mapped and all of its parameters can be told from the record or from `known`. */
export function linkTo(
  mapped: MappedResource,
  action: Action,
  record: AnyRecord | undefined,
  known: Params,
): Link | undefined {
  const route = mapped.actions.get(action)
  if (!route) return undefined
  const values = { ...known, ...(record && paramsFrom(mapped, record)) }
  const params = route.params.map((name) => [name, values[name]] as const)
  const complete = params.every(([, value]) => value !== undefined && value !== null && value !== '')
  return complete ? [route.name, Object.fromEntries(params)] : undefined
}

/** What a request's path says of parents, under the names that nested paths use: `/posts/1` knows `postId`. */
export function knownParams(route: RouteRecord | undefined, params: Params = {}): Params {
  const owner = route?.kind === 'route' ? route.owner : undefined
  if (!owner || !(owner.param in params)) return params
  const { [owner.param]: own, ...rest } = params
  return { [owner.nestedParam]: own, ...rest }
}

/** The parameters that name the parents which a request has loaded. */
export function parentParams({ parents }: Confinement): Params {
  const named = [...parents].filter(([{ owner }]) => !owner.singular)
  return Object.fromEntries(named.map(([{ owner, key }, record]) => [owner.nestedParam, record[key.name]]))
}

/** The first page that is mapped: of these actions, then of each parent in turn. */
export function nearestLink(
  confinement: Confinement,
  actions: readonly Action[],
  record: AnyRecord,
  params: Params,
): Link | undefined {
  const { mapped, parents } = confinement
  const known = { ...params, ...parentParams(confinement) }
  const links = actions.map((action) => linkTo(mapped, action, record, known))
  for (let level = mapped.nesting.parent; level; level = level.nesting.parent) {
    const parent = parents.get(level)
    links.push(parent && linkTo(level, 'show', parent, known), linkTo(level, 'index', parent, known))
  }
  return links.find(Boolean)
}

function paramsFrom({ owner, key, nesting }: MappedResource, record: AnyRecord): Params {
  const { parent, foreignKey, params } = nesting
  // A record's address is where it is stored, whatever has been typed into it since.
  const changes = record.isNew ? {} : record.changes
  const stored = (name: string): unknown => (changes[name] ? changes[name].from : record[name])
  const ties = params.map(({ name }): [string, unknown] => [name, stored(name)])
  if (parent && foreignKey && parent.key.name === parent.description.primaryKey)
    ties.push([parent.owner.nestedParam, stored(foreignKey)])
  const found = ties.filter(([, value]) => value !== undefined)
  return { ...Object.fromEntries(found), [owner.param]: stored(key.name) }
}
