import type { Attribute } from '../model/resource/attribute.js'
import { describeResource, type RelationDescription } from '../model/resource/description.js'
import type { MappedResource } from './mapped-resource.js'

/** How a nested resource's records are tied to what its path names. */
export interface Nesting extends Tie {
  /** The nearest Resource around it. */
  parent?: MappedResource
  /** Attributes that must equal the path parameter of their name, for parents that are no Resources. */
  params: Attribute[]
}

interface Tie {
  /** The attribute that holds the parent's id. */
  foreignKey?: string
  /** Without such an attribute, the parent's relation that leads to the records. */
  relation?: string
}

/** Throws rather than leave a nested resource open to every record, unless its own `scope` can see to that. */
export function nestingOf(child: MappedResource): Nesting {
  const { table, owner, description } = child
  const params: Attribute[] = []
  const isOpen = (): boolean => params.length === 0 && !owner.scope
  const untied = (name: string, fix: string): Error =>
    child.mistake(
      'CRUD_BAD_NESTING',
      `is nested in '${name}', but nothing says which records belong there. ${fix}, or give it a scope.`,
    )

  for (let above = owner.parent; above; above = above.parent) {
    const parent = table.ofOwner(above)
    if (parent) {
      const tie = tieBetween(parent, child)
      if (tie || !isOpen()) return { parent, params, ...tie }
      const relation = `belongsTo(() => ${parent.Resource.name}, '${parent.keys.record}Id')`
      throw untied(above.name, `Add ${relation} to ${child.Resource.name}`)
    }
    if (above.singular) continue
    const attribute = description.attributes.get(above.nestedParam)
    if (attribute) params.push(attribute)
    else if (isOpen()) throw untied(above.name, `Add the attribute '${above.nestedParam}'`)
  }
  return { params }
}

/** The relation named as in the map, else the only one between the two, else an attribute such as `postId`. */
function tieBetween(parent: MappedResource, child: MappedResource): Tie | undefined {
  const down = relationsTo(parent, child)
  const up = relationsTo(child, parent).filter(({ kind }) => kind === 'belongsTo')
  const childKey = child.owner.singular ? child.keys.record : child.keys.list

  const named = down.find(({ name }) => name === childKey || name === child.keys.record)
  if (named) return tieOf(named)
  const conventional = `${parent.keys.record}Id`
  const own = up.find(({ name, foreignKey }) => name === parent.keys.record || foreignKey === conventional)
  if (own) return { foreignKey: own.foreignKey }

  const ties = [...up.map(({ foreignKey }): Tie => ({ foreignKey })), ...down.map(tieOf)]
  const foreignKeys = [...new Set(ties.flatMap(({ foreignKey }) => foreignKey ?? []))]
  if (foreignKeys.length === 1) return { foreignKey: foreignKeys[0] }
  if (ties.length === 1) return ties[0]
  if (ties.length === 0)
    return child.description.attributes.has(conventional) ? { foreignKey: conventional } : undefined
  throw child.mistake(
    'CRUD_BAD_NESTING',
    `could belong to '${parent.owner.name}' in several ways. Give ${parent.Resource.name} a relation named '${childKey}' to say which.`,
  )
}

function tieOf({ name, kind, foreignKey }: RelationDescription): Tie {
  return kind !== 'belongsTo' && foreignKey ? { foreignKey } : { relation: name }
}

function relationsTo(from: MappedResource, to: MappedResource): RelationDescription[] {
  const relations = [...from.description.relations.values()]
  return relations.filter(({ target }) => describeResource(target).name === to.description.name)
}
