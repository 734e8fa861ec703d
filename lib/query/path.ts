import { isFieldName } from './document.js'
import { InvalidQueryError } from './errors.js'
import { LIMITS } from './limits.js'
import { describe, isDoc, type Value } from './values.js'

/** `'items.0.name'` as `['items', '0', 'name']`. */
export type Path = readonly string[]

export function parsePath(field: unknown): Path {
  if (typeof field !== 'string')
    throw new InvalidQueryError(`A field is named by a string, not ${describe(field)}.`)
  const path = field.includes('.') ? field.split('.', LIMITS.depth + 1) : [field]
  if (path.length <= LIMITS.depth && path.every((name) => name !== '' && isFieldName(name))) return path
  throw new InvalidQueryError(
    `${JSON.stringify(field.slice(0, 100))} is not a field path. Join up to ${LIMITS.depth} names with dots; a name is not empty or '__proto__', and does not start with '$'.`,
  )
}

/** Whether this step of a path, taken from an array, picks one member. */
export function isArrayIndex(name: string): boolean {
  return /^(0|[1-9]\d*)$/.test(name)
}

/** One step down. Inherited properties such as `constructor` are not fields. */
export function childOf(parent: Value | undefined, name: string): Value | undefined {
  if (Array.isArray(parent)) return isArrayIndex(name) ? parent[Number(name)] : undefined
  return isDoc(parent) && Object.hasOwn(parent, name) ? parent[name] : undefined
}

/**
 * Whether `test` holds for anything at `path`. A name applied to an array reaches into each object in it, so
 * there may be several values or none. A missing field is tested as `undefined`.
 */
export function someAt(
  root: Value | undefined,
  path: Path,
  test: (value: Value | undefined) => boolean,
  from = 0,
): boolean {
  let value = root
  for (let step = from; step < path.length; step++) {
    if (Array.isArray(value) && !isArrayIndex(path[step]!)) {
      return value.some((member) => isDoc(member) && someAt(member, path, test, step))
    }
    value = childOf(value, path[step]!)
  }
  return test(value)
}

/** Everything at `path`, with an array there replaced by its members. */
export function membersAt(root: Value, path: Path): (Value | undefined)[] {
  const found: (Value | undefined)[] = []
  someAt(root, path, (value) => {
    if (Array.isArray(value)) for (const member of value) found.push(member)
    else found.push(value)
    return false
  })
  return found
}
