import type { Collection } from '../collection.js'
import type { Database } from '../database.js'
import { EQUALITIES, MODEL, RECORD } from './brand.js'
import type { Definition } from './definition.js'
import type { Model } from './model.js'
import type { RelationKind } from './relations.js'
import type { AnyRecord, AnyResource } from './resource-class.js'
import type { RecordQuery } from './resource-query.js'

/** What forms, routes and API documents need to know of a Resource. */
export interface ResourceDescription extends Omit<Definition, 'defaults' | 'ids'> {
  relations: ReadonlyMap<string, RelationDescription>
}

export interface RelationDescription {
  name: string
  kind: RelationKind
  target: AnyResource
  /** On this resource for `belongsTo`, and otherwise on the target. Absent with `through`. */
  foreignKey?: string
  through?: string
}

const descriptions = new WeakMap<Model, ResourceDescription>()

/** Whether this is a class made by `Resource.define`, or a subclass of one. */
export function isResource(value: unknown): value is AnyResource {
  return typeof value === 'function' && (value as { [MODEL]?: Model })[MODEL] !== undefined
}

/** Whether this is an instance of a Resource. */
export function isResourceRecord(value: unknown): value is AnyRecord {
  return typeof value === 'object' && value !== null && RECORD in value
}

/** Takes a Resource class or one of its records. */
export function modelOf(subject: object): Model {
  return ((typeof subject === 'function' ? subject : subject.constructor) as object as { [MODEL]: Model })[
    MODEL
  ]
}

/** Takes a Resource class or one of its records. */
export function describeResource(subject: object): ResourceDescription {
  const model = modelOf(subject)
  let description = descriptions.get(model)
  if (!description) {
    const relations = new Map<string, RelationDescription>()
    for (const [name, link] of model.links) {
      const way = link.steps ? { through: link.through } : { foreignKey: link.foreignKey }
      relations.set(name, { name, kind: link.kind, target: link.target.Class as AnyResource, ...way })
    }
    const { defaults, ids, ...definition } = model.definition
    descriptions.set(model, (description = { ...definition, relations }))
  }
  return description
}

/** The documents behind a Resource: hidden attributes are plain fields there, and nothing is validated. */
export function collectionOf(resource: object): Collection {
  return modelOf(resource).collection
}

export function databaseOf(resource: object): Database {
  return modelOf(resource).binding.db
}

/** The attribute values that a query of records demands, and so that a new record needs in order to be among them. */
export function equalitiesOf(query: object): Record<string, unknown> {
  return (query as RecordQuery)[EQUALITIES]()
}
