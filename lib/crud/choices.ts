import { describeResource, type RelationDescription } from '../model/resource/description.js'
import type { AnyRecord } from '../model/resource/resource-class.js'
import { missingParent } from '../model/resource/validate.js'
import { ValidationError, type FieldErrors } from '../query/validation-error.js'
import type { Route } from '../route/route.js'
import type { Confinement } from './confinement.js'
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
export async function loadChoices(route: FormRoute, confinement: Confinement): Promise<PageState['choices']> {
  const { mapped } = confinement
  const parents = writableParents(mapped)
  const decided = confinement
    .decided()
    .filter((name) => parents.some(({ foreignKey }) => foreignKey === name))
  const byForeignKey = new Map<string, AnyRecord[]>()
  for (const relation of parents) {
    if (decided.includes(relation.foreignKey!)) continue
    const records = await offered(route, mapped, relation).limit(MOST_CHOICES + 1)
    if (records.length <= MOST_CHOICES) byForeignKey.set(relation.foreignKey!, records)
  }
  return { Resource: mapped.Resource, byForeignKey, decided }
}

/** The relations for which these fields name another parent than the record has. */
export function chosenParents(
  mapped: MappedResource,
  record: AnyRecord,
  fields: Record<string, unknown>,
): RelationDescription[] {
  return writableParents(mapped).filter(({ foreignKey }) => {
    const id = fields[foreignKey!]
    return (typeof id === 'string' || typeof id === 'number') && id !== record[foreignKey!]
  })
}

/** A parent that the form would not offer gets the answer of one that does not exist. */
export async function checkChoices(
  route: FormRoute,
  mapped: MappedResource,
  relations: readonly RelationDescription[],
  fields: Record<string, unknown>,
): Promise<void> {
  const errors: FieldErrors = {}
  for (const relation of relations) {
    const { name, target, foreignKey } = relation
    const all = target.find()
    const query = offered(route, mapped, relation, all)
    // Left to the model, which reports it together with the faults of other fields.
    if (query === all) continue
    const chosen = query.where({ [describeResource(target).primaryKey]: fields[foreignKey!] } as never)
    if (!(await chosen.skip(0).first())) errors[foreignKey!] = [missingParent(name)]
  }
  if (Object.keys(errors).length > 0) throw new ValidationError(errors)
}

function writableParents({ description, nesting }: MappedResource): RelationDescription[] {
  return [...description.relations.values()].filter(({ kind, foreignKey }) => {
    if (kind !== 'belongsTo' || foreignKey === nesting.foreignKey) return false
    const { hidden, readonly } = description.attributes.get(foreignKey!)!
    return !hidden && !readonly
  })
}

function offered(
  route: FormRoute,
  mapped: MappedResource,
  { name, target }: RelationDescription,
  all = target.find(),
): AnyQuery {
  return checkedQuery(mapped, route.choices(name, visibleFrom(route, mapped, target, all)))
}
