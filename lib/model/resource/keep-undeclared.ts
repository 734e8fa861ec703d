import { isRecord } from '../../query/values.js'
import type { ValueType } from './attribute.js'

/**
 * zod strips the keys that an object's schema does not declare. Those that were already stored, by an earlier
 * or later version of the model, are put back.
 */
export function keepUndeclared(type: ValueType, parsed: unknown, given: unknown, stored: unknown): unknown {
  const { fields, item } = type
  if (fields && isRecord(parsed) && isRecord(given) && isRecord(stored)) {
    const kept = { ...parsed }
    for (const [key, value] of Object.entries(stored)) {
      const field = fields.get(key)
      if (field && key in kept) kept[key] = keepUndeclared(field, kept[key], given[key], value)
      else if (!field && !(key in kept) && !type.loose) kept[key] = value
    }
    return kept
  }
  if (item?.fields && Array.isArray(parsed) && Array.isArray(given) && Array.isArray(stored)) {
    if (parsed.length !== given.length) return parsed
    // Members have no identity, so each keeps what it still carries, provided that a stored one had just that.
    const known = new Set(stored.map((member) => JSON.stringify(undeclared(item, member))))
    return parsed.map((member, index) => {
      const extra = undeclared(item, given[index])
      return isRecord(member) && known.has(JSON.stringify(extra)) ? { ...member, ...extra } : member
    })
  }
  return parsed
}

function undeclared({ fields }: ValueType, member: unknown): object {
  return isRecord(member)
    ? Object.fromEntries(Object.entries(member).filter(([key]) => !fields?.has(key)))
    : {}
}
