import { isId } from '../../query/document.js'
import { isRecord, type Id } from '../../query/values.js'
import type { Attribute } from './attribute.js'
import { castValue, type Source } from './cast-value.js'
import { modelOf } from './description.js'
import { isVersion } from './record-state.js'

/**
 * What a request may write to a Resource, read as the declared types: nothing hidden, readonly or unknown.
 * A cleared attribute is present, as `null` or `undefined`. `version` passes, as the one the client last saw.
 */
export function castFields(resource: object, body: unknown, source: Source): Record<string, unknown> {
  const fields: Record<string, unknown> = {}
  if (!isRecord(body)) return fields
  for (const attribute of modelOf(resource).visible) {
    const { name, readonly } = attribute
    if (!Object.hasOwn(body, name) || (readonly && !isVersion(attribute))) continue
    const value = castValue(attribute, body[name], isVersion(attribute) ? 'text' : source)
    if (value !== undefined || !isVersion(attribute)) fields[name] = value
  }
  return fields
}

/** The id that a value stands for in a Resource, or `undefined` when no record could have it. */
export function castId(resource: object, value: unknown): Id | undefined {
  const model = modelOf(resource)
  const id = castKey(model.attribute(model.definition.primaryKey), value)
  return isId(id) ? id : undefined
}

/** An id or foreign key as its declared type. Only the plain spelling of an integer is one: `'007'` is not 7. */
export function castKey({ kind }: Attribute, value: unknown): unknown {
  if (kind === 'string') return Number.isSafeInteger(value) ? String(value) : value
  const integer =
    typeof value === 'string' && Number.isSafeInteger(Number(value)) && String(Number(value)) === value
  return integer ? Number(value) : value
}
