import type { ResourceQuery } from '../model/resource/query-types.js'
import type { AnyResource } from '../model/resource/resource-class.js'
import { DOCUMENTS } from '../model/resource/brand.js'
import type { MappedResource } from './mapped-resource.js'

export type AnyQuery = ResourceQuery<AnyResource>

/** What a scope returned, which must be a query: a forgotten `return` cannot pass for "everything". */
export function checkedQuery(mapped: MappedResource, result: unknown): AnyQuery {
  if (typeof result === 'object' && result !== null && DOCUMENTS in result) return result as never
  if (result instanceof Promise) result.catch(() => {})
  throw mapped.mistake(
    'CRUD_BAD_SCOPE',
    'has a scope that gave no query. Return query.where(...), without async: load what it needs in a step.',
  )
}
