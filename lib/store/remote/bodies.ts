import { isId } from '../../query/document.js'
import { InvalidQueryError } from '../../query/errors.js'
import { describe, isDoc, type Doc, type Value } from '../../query/values.js'
import { isPlainObject } from '../../support/plain-object.js'
import type { StorePage } from '../store.js'
import { badResponse } from './errors.js'

/** Plain fields where they can say it, as a form's would be. `version` is no field to write, and goes beside them. */
export function bodyOf(changes: Doc): Doc {
  const { $set, ...others } = copyForWire(changes) as Doc
  const { version, ...fields } = ($set ?? {}) as Doc
  const operators = Object.entries(others).filter(([, operands]) => Object.keys(operands as Doc).length > 0)
  const isPlain = operators.length === 0 && Object.keys(fields).every((path) => !path.includes('.'))
  return { ...(isPlain ? fields : { $set: fields, ...Object.fromEntries(operators) }), version: version! }
}

/** JSON would send a pattern as `{}` and drop a function, and the server would then make some other change. */
function copyForWire(value: unknown): Value {
  if (Array.isArray(value)) return value.map(copyForWire)
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyForWire(part)]))
  const isScalar = value === undefined || value === null || ['string', 'boolean'].includes(typeof value)
  if (isScalar || Number.isFinite(value instanceof Date ? Number(value) : value)) return value as Value
  throw new InvalidQueryError(`Changes to a remote database cannot hold ${describe(value)}.`)
}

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
