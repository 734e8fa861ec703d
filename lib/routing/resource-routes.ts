import { camelCase, pascalCase, singularize } from '../support/inflector.js'
import { callerPlace } from '../support/stack-places.js'
import { suggest } from '../support/suggest.js'
import { declareAction, type Position } from './declare.js'
import { mapError } from './map-error.js'
import { ACTIONS, inherit, listOf, type Action, type ResourceOptions } from './options.js'
import { joinName, joinPath } from './path-pattern.js'
import type { ResourceRecord, Verb } from './route-record.js'

/** The three places at which a resource's block can add routes. */
export interface ResourcePositions {
  collection: Position
  member: Position
  nested: Position
}

export const STANDARD_ROUTES: [action: Action, verb: Verb, on: 'collection' | 'member', path: string][] = [
  ['index', 'get', 'collection', ''],
  ['new', 'get', 'collection', 'new'],
  ['create', 'post', 'collection', ''],
  ['show', 'get', 'member', ''],
  ['edit', 'get', 'member', 'edit'],
  ['update', 'put', 'member', ''],
  ['update', 'patch', 'member', ''],
  ['destroy', 'delete', 'member', ''],
]

export function declareResource<R, Model>(
  at: Position,
  name: string,
  options: ResourceOptions<R, Model>,
): ResourcePositions {
  const actions = chosenActions(name, options)
  const positions = positionsOf(at, name, options)
  const place = callerPlace()
  for (const [action, verb, on, path] of STANDARD_ROUTES) {
    if (actions.includes(action)) declareAction(positions[on], { verb, path, file: action, place })
  }
  return positions
}

function chosenActions<R, Model>(
  name: string,
  { only, except, singular }: ResourceOptions<R, Model>,
): Action[] {
  const available = ACTIONS.filter((action) => !(singular && action === 'index'))
  for (const action of [...listOf(only), ...listOf(except)]) {
    if (available.includes(action)) continue
    throw mapError(
      'ROUTE_UNKNOWN_ACTION',
      `resource('${name}') has no action '${action}'.${suggest(action, available)}`,
    )
  }
  return available.filter(
    (action) => (only === undefined || listOf(only).includes(action)) && !listOf(except).includes(action),
  )
}

function positionsOf<R, Model>(
  at: Position,
  name: string,
  options: ResourceOptions<R, Model>,
): ResourcePositions {
  const owner = resourceRecord(at, name, options)
  const shallow = options.shallow ?? at.shallow
  const segment = options.path ?? name
  const inside = { ...at, inherited: inherit(at.inherited, options), shallow, folder: owner.folder, owner }
  const collection = { ...inside, path: joinPath(at.path, segment) }
  if (owner.singular) return { collection, member: collection, nested: collection }

  const base = joinPath(shallow ? at.shallowPath : at.path, segment)
  return {
    collection,
    member: { ...inside, path: joinPath(base, `:${owner.param}`) },
    nested: { ...inside, path: joinPath(base, `:${owner.nestedParam}`) },
  }
}

function resourceRecord<R, Model>(
  at: Position,
  name: string,
  options: ResourceOptions<R, Model>,
): ResourceRecord {
  const noun = camelCase(singularize(joinName(name).split('/').at(-1)!))
  if (noun === '') throw mapError('ROUTE_BAD_PATH', `resource('${name}') needs a name, such as 'posts'.`)
  const param = options.param ?? 'id'
  return {
    name,
    folder: joinName(at.folder, name),
    model: options.resource,
    singular: options.singular ?? false,
    param,
    nestedParam: (/^\d/.test(noun) ? '_' : '') + noun + pascalCase(param),
    parent: at.owner,
    live: options.live ?? false,
    include: listOf(options.include),
    scope: options.scope,
  }
}
