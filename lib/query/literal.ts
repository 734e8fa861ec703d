import { isFieldName } from './document.js'
import { InvalidQueryError } from './errors.js'
import { FIRST_TIME, isStorableText, LAST_TIME, LIMITS } from './limits.js'
import type { Path } from './path.js'
import { describe, isRecord, type Doc, type Value } from './values.js'

/** The subject of an error about part of a filter. */
export function filterOn(path: Path): string {
  return path.length > 0 ? `The filter on '${path.join('.')}'` : 'The filter'
}

export function checkDepth(depth: number): void {
  if (depth > LIMITS.depth) throw new InvalidQueryError(`A filter may be nested ${LIMITS.depth} levels deep.`)
}

/** A copy of a value to compare with, or `undefined` for one that no stored value can equal. */
export function toLiteral(input: unknown, path: Path, depth = 0): Value | undefined {
  if (input === null || typeof input === 'boolean') return input
  if (typeof input === 'string') return isStorableText(input) ? input : undefined
  if (typeof input === 'number' && !Number.isNaN(input)) return Number.isFinite(input) ? input + 0 : undefined
  if (input instanceof Date) {
    const time = input.getTime()
    if (Number.isNaN(time)) throw new InvalidQueryError(`${filterOn(path)} holds an invalid Date.`)
    return time >= FIRST_TIME && time <= LAST_TIME ? new Date(time) : undefined
  }
  checkDepth(depth)
  if (Array.isArray(input)) {
    const members = Array.from(input, (member) => toLiteral(member, path, depth + 1))
    return members.includes(undefined) ? undefined : (members as Value[])
  }
  if (isRecord(input)) {
    const fields = Object.entries(input).map(
      ([name, value]) => [name, toLiteral(value, path, depth + 1)] as const,
    )
    const storable = fields.every(([name, value]) => isFieldName(name) && value !== undefined)
    return storable ? (Object.fromEntries(fields) as Doc) : undefined
  }
  const fix =
    input === undefined ? 'Leave the field out, or use null to match a missing one.' : 'Use JSON or a Date.'
  throw new InvalidQueryError(`${filterOn(path)} holds ${describe(input)}. ${fix}`)
}
