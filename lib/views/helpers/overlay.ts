import { isPlainObject } from '../../support/plain-object.js'
import type { HelperOptions } from '../helper.js'

/** The context of `{{> partial context key=value}}`. An instance keeps its getters, and is not changed. */
export function overlay(context: unknown, { hash }: HelperOptions): object {
  // Assigning is several times faster than spreading, but would let a `__proto__` key in the data set the prototype.
  const copy = Object.hasOwn(context ?? hash, '__proto__')
    ? { ...(context as object), ...hash }
    : Object.assign({}, context, hash)
  if (typeof context !== 'object' || context === null || Array.isArray(context) || isPlainObject(context))
    return copy
  // Getters and methods run on the instance itself, since private fields exist nowhere else.
  return new Proxy(copy, {
    getPrototypeOf: () => Reflect.getPrototypeOf(context),
    has: (own, key) => key in own || key in context,
    get(own, key) {
      if (Object.hasOwn(own, key)) return Reflect.get(own, key)
      const value: unknown = Reflect.get(context, key)
      return typeof value === 'function' && key !== 'constructor' ? value.bind(context) : value
    },
  })
}
