import { messageOf } from '../../support/errors.js'
import { markUntrusted } from '../../support/untrusted.js'
import type { Limits } from '../limits.js'
import { malformed, reservedKey, tooDeep, tooMany } from './refusals.js'

/** Parses a JSON body, which must be an object or a list. No text at all counts as `{}`. */
export function parseJson(text: string, limits: Limits): object {
  let value: unknown
  try {
    // trim() also takes off a byte-order mark.
    value = JSON.parse(text.trim() || '{}')
  } catch (cause) {
    throw malformed('body', `is not valid JSON: ${messageOf(cause)}`, cause)
  }
  if (typeof value !== 'object' || value === null) throw malformed('body', 'must be a JSON object or list')
  checkShape(value, limits)
  return markUntrusted(value)
}

function checkShape(root: object, limits: Limits): void {
  let count = 0
  for (let level = [root], depth = 1; level.length > 0; depth++) {
    if (depth > limits.depth) throw tooDeep('body', limits)
    const below: object[] = []
    for (const container of level) {
      // Harmless here, but Object.assign would make it the prototype of its target.
      if (Object.hasOwn(container, '__proto__')) throw reservedKey('body')
      const values: unknown[] = Object.values(container)
      count += values.length
      if (count > limits.jsonValues) throw tooMany('body', limits, 'jsonValues')
      for (const value of values) if (typeof value === 'object' && value !== null) below.push(value)
    }
    level = below
  }
}
