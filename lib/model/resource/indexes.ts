import { messageOf, WaypostError } from '../../support/errors.js'
import { separateCollection } from '../database.js'
import type { Binding } from './binding.js'
import type { Model } from './model.js'

/** Makes the declared indexes, and one for each foreign key that has none. It never drops one. */
export async function ensureIndexes(model: Model, { db, collection }: Binding): Promise<void> {
  const { indexes, search } = model.definition
  const links = [...model.links.values()]
  for (const { on, ...options } of indexes) {
    await collection.ensureIndex([...on], options as { unique?: boolean }).catch((cause) => {
      if (cause?.code !== 'DOCUMENT_CONFLICT') throw cause
      const problem = `${model.name} declares ${on.join(' and ')} unique, but stored records share a value`
      const detail = `${problem}. Make them differ in a migration. (${messageOf(cause)})`
      throw new WaypostError('RESOURCE_INDEX_FAILED', detail, { cause })
    })
  }
  if (search.length > 0) await collection.ensureIndex([...search], { search: true })
  for (const link of links) {
    if (link.steps) continue
    const owner = link.kind === 'belongsTo' ? model : link.target
    const { name, primaryKey, indexes } = owner.definition
    const served = indexes.some(({ on, terms }) => !terms && on[0]!.replace(/^-/, '') === link.foreignKey)
    if (served || link.foreignKey === primaryKey) continue
    await (owner === model ? collection : separateCollection(db, name, { primaryKey })).ensureIndex([
      link.foreignKey,
    ])
  }
}
