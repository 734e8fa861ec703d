import type { Doc } from '../../query/values.js'
import { DOCUMENTS } from './brand.js'
import { modelOf } from './description.js'
import type { Row } from './record-state.js'
import type { Documents, RecordQuery } from './resource-query.js'
import { validate } from './validate.js'

/** The query of whole documents under a query of records; `undefined` for anything else. */
export async function documentsOf(query: unknown): Promise<Documents | undefined> {
  return (query as Partial<RecordQuery> | undefined)?.[DOCUMENTS]?.()
}

/**
 * The document to store for these fields, with defaults, as an insert would check it. It runs no hooks and looks
 * for no parents, since data that is restored has been through the first and may come before the second.
 */
export async function validateStored(resource: object, fields: object): Promise<Doc> {
  const model = modelOf(resource)
  const record = new model.Class({ ...fields }) as Row
  await validate(record, false)
  const entries = model.attributes.map(({ name }) => [name, record[name]])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}
