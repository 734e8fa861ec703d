import { isPlainObject } from './plain-object.js'
import { isThenable } from './thenable.js'

/** Says what to do about a promise or a query in a Route's data, which would go out as nothing. Calls no getter. */
export function describeUnawaited(data: unknown): string | undefined {
  if (!isPlainObject(data)) return undefined
  const [key] =
    Object.entries(Object.getOwnPropertyDescriptors(data)).find(([, { value }]) => isThenable(value)) ?? []
  return (
    key && `'${key}' is still a promise or a query. Await it, or return hash({ ${key}: … }) from model().`
  )
}
