import type { AnyRecord } from '../model/resource/resource-class.js'
import type { Route } from '../route/route.js'
import type { MappedResource } from './mapped-resource.js'
import type { PageState } from './page-state.js'
import { checkedQuery, type AnyQuery } from './scope.js'
import { visibleFrom } from './visible.js'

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
