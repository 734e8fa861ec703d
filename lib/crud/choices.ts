import type { AnyRecord, AnyResource } from '../model/resource/resource-class.js'
import type { Route } from '../route/route.js'
import type { MappedResource } from './mapped-resource.js'
import type { PageState } from './page-state.js'
import { checkedQuery, type AnyQuery } from './scope.js'

/** More than these make a poor list to pick from, so the form asks for an id. */
const MOST_CHOICES = 200

export interface FormRoute extends Route {
  choices(relation: string, query: AnyQuery): unknown
}

/** Loads the records that a form offers for each `belongsTo` that it can write. */
export async function loadChoices(route: FormRoute, mapped: MappedResource): Promise<PageState['choices']> {
  const { Resource, description, nesting } = mapped
  const byForeignKey = new Map<string, AnyRecord[]>()
  for (const { name, kind, target, foreignKey } of description.relations.values()) {
    if (kind !== 'belongsTo' || foreignKey === nesting.foreignKey) continue
    const { hidden, readonly } = description.attributes.get(foreignKey!)!
    if (hidden || readonly) continue
    const visible = visibleFrom(route, mapped, target)
    if (!visible) continue
    const records = await checkedQuery(mapped, route.choices(name, visible)).limit(MOST_CHOICES + 1)
    if (records.length <= MOST_CHOICES) byForeignKey.set(foreignKey!, records)
  }
  return { Resource, byForeignKey }
}

/** The records of a model, within the scope that it has in this namespace. */
function visibleFrom(route: Route, mapped: MappedResource, target: AnyResource): AnyQuery | undefined {
  const peer = mapped.table.all.find(
    ({ Resource, namespace, owner }) =>
      Resource === target && namespace === mapped.namespace && !owner.singular,
  )
  const scope = peer?.owner.scope
  if (!scope) return target.find()
  try {
    return checkedQuery(peer, scope(target.find() as never, route as never))
  } catch {
    // It may need a step that only its own routes run. Then no record is known to be visible, and none is listed.
    return undefined
  }
}
