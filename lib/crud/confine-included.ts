import { describeResource, type RelationDescription } from '../model/resource/description.js'
import type { AnyRecord } from '../model/resource/resource-class.js'
import type { Route } from '../route/route.js'
import type { MappedResource } from './mapped-resource.js'
import { peerOf, visibleFrom } from './visible.js'

/** Whether any of these include paths passes through a model that the map has given a scope. */
export function includesScoped(mapped: MappedResource, paths: readonly string[]): boolean {
  return paths.some((path) => relationsAlong(mapped, path).some((relation) => isScoped(mapped, relation)))
}

/** Takes out of the included relations every record that its own model's scope would not show. */
export async function confineIncluded(
  route: Route,
  mapped: MappedResource,
  records: readonly AnyRecord[],
  paths: readonly string[],
): Promise<void> {
  for (const path of paths) {
    let holders = records
    for (const relation of relationsAlong(mapped, path)) {
      if (isScoped(mapped, relation)) await confine(route, mapped, holders, relation)
      holders = relatedTo(holders, relation)
    }
  }
}

async function confine(
  route: Route,
  mapped: MappedResource,
  holders: readonly AnyRecord[],
  relation: RelationDescription,
): Promise<void> {
  const { name, target } = relation
  const { primaryKey } = describeResource(target)
  const ids = [...new Set(relatedTo(holders, relation).map((record) => record[primaryKey]))]
  if (ids.length === 0) return
  const query = visibleFrom(route, mapped, target).where({ [primaryKey]: { $in: ids } } as never)
  const found = await query.skip(0).limit(ids.length)
  const visible = new Set(found.map((record) => record[primaryKey]))
  const isVisible = (record: AnyRecord): boolean => visible.has(record[primaryKey])
  for (const holder of holders) {
    const related = holder[name] as AnyRecord[] | AnyRecord | null
    if (Array.isArray(related)) holder[name] = related.filter(isVisible)
    else if (related && !isVisible(related)) holder[name] = null
  }
}

function isScoped(mapped: MappedResource, { target }: RelationDescription): boolean {
  return peerOf(mapped, target)?.owner.scope !== undefined
}

function relatedTo(holders: readonly AnyRecord[], { name }: RelationDescription): AnyRecord[] {
  return [...new Set(holders.flatMap((holder) => (holder[name] ?? []) as AnyRecord[]))]
}

function relationsAlong({ Resource }: MappedResource, path: string): RelationDescription[] {
  const along: RelationDescription[] = []
  for (const name of path.split('.'))
    along.push(describeResource(along.at(-1)?.target ?? Resource).relations.get(name)!)
  return along
}
