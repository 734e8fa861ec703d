import { isPlainObject } from '../support/plain-object.js'

type Data = Record<string, unknown>

/** The response data, with what the steps put in `state.out` beneath it. */
export function mergeOut(out: Data, data: unknown): unknown {
  if (isEmpty(out)) return data
  if (data === undefined || data === null || isPlainObject(data)) return { ...out, ...data }
  // A view sees a list's extra keys; JSON has no place for them.
  if (Array.isArray(data)) return Object.assign([], out, data)
  return typeof data === 'object' ? mergeInstance(out, data as Data) : data
}

function isEmpty(out: Data): boolean {
  for (const _key in out) return false
  return true
}

/** Keeps an instance's getters for the view, and its own idea of itself for JSON. */
function mergeInstance(out: Data, instance: Data): Data {
  const merged = { ...out, ...instance }
  for (
    let level = Object.getPrototypeOf(instance);
    level && level !== Object.prototype;
    level = Object.getPrototypeOf(level)
  ) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (get)
        Object.defineProperty(merged, key, {
          get: () => instance[key],
          enumerable: false,
          configurable: true,
        })
    }
  }
  if (typeof instance.toJSON !== 'function') return merged
  const toJSON = (): unknown => {
    const json = (instance.toJSON as () => unknown)()
    return isPlainObject(json) ? { ...out, ...json } : json
  }
  return Object.defineProperty(merged, 'toJSON', { value: toJSON, enumerable: false })
}
