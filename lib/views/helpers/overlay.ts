import type { HelperOptions } from '../helper.js'

/** The context of `{{> partial context key=value}}`. An instance keeps its getters, and is not changed. */
export function overlay(context: unknown, { hash }: HelperOptions): object {
  const copy = { ...(context as object), ...hash }
  if (typeof context !== 'object' || context === null || Array.isArray(context)) return copy
  const prototype = Object.getPrototypeOf(context) as object | null
  if (prototype === Object.prototype || prototype === null) return copy
  // Getters and methods run on the instance itself, since private fields exist nowhere else.
  return new Proxy(copy, {
    getPrototypeOf: () => prototype,
    has: (own, key) => key in own || key in context,
    get(own, key) {
      if (Object.hasOwn(own, key)) return Reflect.get(own, key)
      const value: unknown = Reflect.get(context, key)
      return typeof value === 'function' && key !== 'constructor' ? value.bind(context) : value
    },
  })
}
