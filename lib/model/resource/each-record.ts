import type { Doc } from '../../query/values.js'
import type { Model } from './model.js'
import type { Row } from './record-state.js'

/**
 * Visits the records that a stored-level filter selects, and resolves to how many it selected. Only their ids are
 * held, and each is read at its turn, since the hooks of an earlier one may have changed or deleted it.
 */
export async function eachRecord(
  model: Model,
  filter: Doc,
  visit: (record: Row) => Promise<void>,
): Promise<number> {
  const ids = await model.binding.idsOf(filter)
  for (const id of ids) {
    const doc = await model.binding.get(id)
    if (doc) await visit(model.toRecord(doc))
  }
  return ids.length
}
