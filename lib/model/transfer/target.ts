import type { Doc } from '../../query/values.js'
import { Collection } from '../collection.js'
import { checkArgument } from '../options.js'
import { partsOf } from '../query.js'
import { collectionOf, describeResource, isResource } from '../resource/description.js'
import { validateStored } from '../resource/transfer.js'
import type { Shape } from './reading.js'
import { shapeOfCollection, shapeOfResource } from './shape.js'

/** Where an import goes. */
export interface Target {
  collection: Collection
  shape: Shape
  validate?(doc: Doc): Promise<Doc>
  /** Whether an insert runs the application's own code. */
  hooked?: boolean
}

export function targetOf(into: unknown): Target {
  if (isResource(into)) {
    const shape = shapeOfResource(describeResource(into))
    return { collection: collectionOf(into), shape, validate: (doc) => validateStored(into, doc) }
  }
  checkArgument('The target of an import', into, [
    'a collection or a Resource',
    () => into instanceof Collection,
  ])
  const collection = into as Collection
  const { source } = partsOf(collection.find())
  const hooked = source.plugins.some((plugin) => plugin.beforeInsert ?? plugin.afterInsert)
  return { collection, shape: shapeOfCollection(source), hooked }
}
