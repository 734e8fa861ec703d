import type { Conventions } from '../route/endpoints.js'
import { isKindOf } from '../route/extend.js'
import type { RouteClass } from '../route/route-types.js'
import { HOOKS } from '../route/stages.js'
import type { Action } from '../routing/options.js'
import type { ActionRecord } from '../routing/route-record.js'
import type { MappedResource } from './mapped-resource.js'
import { noResource, place } from './placements.js'
import { standardAction, type ResourceTable } from './resource-table.js'
import { CreateRoute } from './routes/create-route.js'
import { DestroyRoute } from './routes/destroy-route.js'
import { EditRoute, NewRoute } from './routes/form-routes.js'
import { IndexRoute } from './routes/index-route.js'
import { ResourceRoute } from './routes/resource-route.js'
import { ShowRoute } from './routes/show-route.js'
import { UpdateRoute } from './routes/update-route.js'
import { WRITE_HOOKS, WriteRoute } from './routes/write-route.js'

const DEFAULTS: Record<Action, RouteClass> = {
  index: IndexRoute,
  new: NewRoute,
  create: CreateRoute,
  show: ShowRoute,
  edit: EditRoute,
  update: UpdateRoute,
  destroy: DestroyRoute,
}

/** Gives the Resources of a map their default routes. */
export function defaultRoutes(table: ResourceTable): Conventions {
  return {
    routeFor(record) {
      const action = table.ofRoute(record) && standardAction(record)
      return action && DEFAULTS[action]
    },
    hooksFor(record, Class) {
      if (!isKindOf(Class, ResourceRoute)) return HOOKS
      const mapped = table.ofRoute(record)
      if (!mapped) throw noResource(record.path, record.place)
      mapped.check()
      checkTie(mapped, record, isKindOf(Class, CreateRoute))
      place(record, mapped)
      return isKindOf(Class, WriteRoute) ? WRITE_HOOKS : HOOKS
    },
  }
}

/** Only a foreign key can put a new record under its parent, or lead to a parent that the path leaves out. */
function checkTie(mapped: MappedResource, { path, params }: ActionRecord, creates: boolean): void {
  const { parent, relation, foreignKey } = mapped.nesting
  if (!parent || !(relation ?? foreignKey)) return
  const { name, singular, nestedParam } = parent.owner
  const namesRecord = params.includes(mapped.owner.param) || params.includes(mapped.owner.nestedParam)
  if (!singular && !params.includes(nestedParam) && !(foreignKey && namesRecord)) {
    throw mapped.mistake(
      'CRUD_BAD_NESTING',
      `cannot tell from ${path} which of '${name}' is meant. Turn off 'shallow'.`,
    )
  }
  if (relation && creates) {
    const fix = "Add except: ['new', 'create'], or write a Route that makes the link."
    throw mapped.mistake(
      'CRUD_BAD_NESTING',
      `has no foreign key by which to create records in '${name}'. ${fix}`,
    )
  }
}
