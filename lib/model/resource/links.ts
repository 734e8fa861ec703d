import { describe } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'
import { MODEL } from './brand.js'
import { rootOf } from './definition.js'
import type { Model } from './model.js'
import type { OnDelete, Relation, RelationKind } from './relations.js'

/** A relation whose target has been looked up and whose keys have been checked. */
export type Link = DirectLink | ThroughLink

export interface DirectLink {
  name: string
  kind: RelationKind
  target: Model
  foreignKey: string
  /** Related records are those whose `targetKey` equals this record's `ownKey`. */
  ownKey: string
  targetKey: string
  sort: string[]
  onDelete?: OnDelete
  steps?: undefined
}

interface ThroughLink {
  name: string
  kind: 'hasMany'
  target: Model
  through: string
  steps: DirectLink[]
}

export function linksOf(model: Model): Map<string, Link> {
  return new Map(Object.keys(relationsOf(model)).map((name) => [name, resolve(model, name, [])]))
}

/** The relation of this name. */
export function linkNamed(model: Model, name: string): Link {
  const link = model.links.get(name)
  if (link) return link
  const detail = `${model.name} has no relation '${name}'.${suggest(name, model.links.keys())}`
  throw new WaypostError('RESOURCE_UNKNOWN_RELATION', detail)
}

/** The relations by which a record names its parents. */
export function parentLinks(model: Model): DirectLink[] {
  return [...model.links.values()].filter((link) => link.kind === 'belongsTo') as DirectLink[]
}

function relationsOf(model: Model): Record<string, Relation> {
  return (model.Class.relations ?? {}) as Record<string, Relation>
}

function resolve(model: Model, name: string, within: Relation[]): Link {
  const refuse = (problem: string): never => {
    throw new WaypostError('RELATION_INVALID', `${model.name}.relations.${name} ${problem}`)
  }
  const relation = relationsOf(model)[name]!
  const target =
    targetOf(relation) ??
    refuse(`must be like hasMany(() => Comment, 'postId'), with a function that gives a Resource.`)
  if (model.definition.attributes.has(name) || name in model.Class.prototype || /^\$|\./.test(name)) {
    refuse('has the name of an attribute or method, or one that no field can have. Rename it.')
  }
  if (within.includes(relation)) refuse('goes through itself.')
  if (relation.through === undefined) return direct(model, name, relation, target, refuse)

  const { through } = relation
  const names = Object.keys(relationsOf(model))
  if (!names.includes(through))
    refuse(`goes through '${through}', which is no relation.${suggest(through, names)}`)
  const first = resolve(model, through, [...within, relation])
  const sources = Object.entries(relationsOf(first.target))
    .filter(
      ([key, other]) => (relation.source ?? key) === key && targetOf(other)?.definition === target.definition,
    )
    .map(([key]) => key)
  if (sources.length === 0)
    refuse(
      `needs ${first.target.name} to have a relation ${relation.source ? `'${relation.source}' ` : ''}to ${target.name}.`,
    )
  if (sources.length > 1)
    refuse(`could follow ${sources.join(' or ')} of ${first.target.name}. Name one as source.`)
  const second = resolve(first.target, sources[0]!, [...within, relation])
  return {
    name,
    kind: 'hasMany',
    target,
    through,
    steps: [first, second].flatMap((link) => link.steps ?? link),
  }
}

function direct(
  model: Model,
  name: string,
  relation: Relation,
  target: Model,
  refuse: (problem: string) => never,
): DirectLink {
  const { kind, foreignKey, onDelete, sort = [] } = relation
  if (typeof foreignKey !== 'string') refuse(`needs the name of a foreign key, not ${describe(foreignKey)}.`)
  const [child, parent] = kind === 'belongsTo' ? [model, target] : [target, model]
  const { attributes } = child.definition
  const key =
    attributes.get(foreignKey) ??
    refuse(
      `uses '${foreignKey}', which is no attribute of ${child.name}.${suggest(foreignKey, attributes.keys())}`,
    )
  const id = parent.attribute(parent.definition.primaryKey)
  if (key.kind !== id.kind && !(key.kind === 'number' && id.kind === 'integer')) {
    refuse(
      `needs '${foreignKey}' to be ${id.kind === 'integer' ? 'z.int()' : 'z.string()'}, like the ids of ${parent.name}.`,
    )
  }
  if (onDelete === 'nullify' && !key.nullable && !key.optional) {
    refuse(`cannot nullify '${foreignKey}', which is required. Make it nullable or optional.`)
  }
  for (const path of [sort].flat()) {
    const sorted = rootOf(String(path).replace(/^-/, ''))
    if (!attributes.has(sorted))
      refuse(`sorts by '${sorted}', which is no attribute.${suggest(sorted, attributes.keys())}`)
  }
  const [ownKey, targetKey] = kind === 'belongsTo' ? [foreignKey, id.name] : [id.name, foreignKey]
  return { name, kind, target, foreignKey, ownKey, targetKey, onDelete, sort: [sort].flat() }
}

function targetOf(relation: Relation | undefined): Model | undefined {
  if (typeof relation?.target !== 'function' || MODEL in relation.target) return undefined
  return (relation.target() as { [MODEL]?: Model } | undefined)?.[MODEL]
}
