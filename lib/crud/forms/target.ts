import { describeResource, isResourceRecord } from '../../model/resource/description.js'
import type { AnyRecord } from '../../model/resource/resource-class.js'
import type { Action } from '../../routing/options.js'
import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'
import type { RenderScope } from '../../views/render-scope.js'
import { badArgument } from '../../views/view-errors.js'
import type { MappedResource } from '../mapped-resource.js'
import { pageState } from '../page-state.js'
import { knownParams, linkTo } from '../paths.js'
import type { ResourceTable } from '../resource-table.js'

/** Where a form is sent. */
export interface Target {
  mapped: MappedResource
  url: string
}

/** The resource that a template names by its folder: `admin/posts`. */
export function resourceNamed(table: ResourceTable, name: unknown): MappedResource {
  const mapped = table.all.find(({ owner }) => owner.folder === name)
  if (mapped) return mapped
  const hint = suggest(
    String(name),
    table.all.map(({ owner }) => owner.folder),
  )
  throw new WaypostError('FORM_NO_ROUTE', `The map has no resource '${String(name)}' with a model.${hint}`)
}

export function requireRecord(helper: string, value: unknown): AnyRecord {
  if (isResourceRecord(value)) return value
  throw badArgument(
    `${helper} needs a record of a Resource, and got ${value === undefined ? 'nothing' : 'something else'}. Check its name against the view's data.`,
  )
}

/** The route for an action on a record. Where its model is mapped more than once, the one nearest to this page. */
export function targetOf(
  table: ResourceTable,
  scope: RenderScope,
  action: Action,
  record: AnyRecord,
  name: unknown,
): Target {
  const known = { ...knownParams(scope.route, scope.params), ...pageState(scope.locals).params }
  const collection = describeResource(record).name
  const candidates =
    name === undefined
      ? table.all
          .filter(({ description }) => description.name === collection)
          .sort((a, b) => distance(scope, a) - distance(scope, b))
      : [resourceNamed(table, name)]
  for (const mapped of candidates) {
    const link = linkTo(mapped, action, record, known)
    if (link) return { mapped, url: scope.pathTo(...link) }
  }
  const detail = `No '${action}' route can be reached from this page for a ${record.constructor.name}. Map one with the 'resource' option, or give url=.`
  throw new WaypostError('FORM_NO_ROUTE', detail)
}

function distance({ route }: RenderScope, { owner, namespace }: MappedResource): number {
  const here = route?.kind === 'route' ? route.owner : undefined
  if (owner === here) return 0
  if (here && (owner.parent === here || owner === here.parent)) return 1
  return namespace === (route?.namespace ?? '') ? 2 : 3
}
