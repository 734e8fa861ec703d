import { isId } from '../../query/document.js'
import { isDoc, type Doc, type Value } from '../../query/values.js'
import type { StorePage } from '../store.js'
import { badResponse } from './errors.js'

export function pageIn(data: Value, path: string, primaryKey: string): StorePage {
  const page = isDoc(data) && data.page
  const docs = mainPart(data, Array.isArray)
  if (!Array.isArray(docs) || !isDoc(page) || !Number.isInteger(page.total) || !((page.size as number) > 0))
    throw badResponse(path, "list with its 'page'")
  return { docs: withIds(docs, path, primaryKey), size: page.size as number, total: page.total as number }
}

export function recordIn(data: Value, path: string, primaryKey: string): Doc {
  const record = mainPart(data, isDoc)
  if (record === undefined) throw badResponse(path, 'record')
  return withIds([record], path, primaryKey)[0]!
}

export function withIds(docs: Value[], path: string, primaryKey: string): Doc[] {
  if (docs.every((doc) => isDoc(doc) && isId(doc[primaryKey]))) return docs as Doc[]
  throw badResponse(path, `'${primaryKey}' in its records`)
}

/** What `$data` names. A Route that extends no default has none, and then it is the one member of its kind. */
function mainPart(data: Value, fits: (value: Value) => boolean): Value | undefined {
  if (!isDoc(data)) return undefined
  if (typeof data.$data === 'string') return data[data.$data]
  const candidates = Object.values(data).filter(fits)
  return candidates.length === 1 ? candidates[0] : undefined
}
