import type { Request } from 'express'
import { CLIENT_TYPE } from '../store/remote/protocol.js'

/** Whether the request is from `waypost/client`, or from anything else that reads its kind of JSON. */
export function isFromClient({ headers }: Request): boolean {
  return headers.accept?.includes(CLIENT_TYPE) === true
}

const finished = new WeakSet<object>()

/** Notes that a value is pure JSON with its dates tagged, so that `withDates` need not walk it again. */
export function markTagged<T extends object>(json: T): T {
  finished.add(json)
  return json
}

/** What `JSON.stringify` would see of a value, but with each Date as `{ $date }`. */
export function withDates(value: unknown): unknown {
  return tagged(value, jsonOf(value))
}

/** A record's `toJSON` has turned its dates into text already, so they are looked for in `source`. */
function tagged(source: unknown, json: unknown): unknown {
  if (source instanceof Date && json === source.toJSON()) return json && { $date: json }
  if (typeof json !== 'object' || json === null || finished.has(json)) return json
  const part = (key: string | number, member: unknown): unknown => {
    const original = member instanceof Date ? member : (source as Record<string, unknown> | undefined)?.[key]
    return tagged(original, jsonOf(member))
  }
  if (Array.isArray(json)) return json.map((member, index) => part(index, member))
  const copy: Record<string, unknown> = { ...json }
  for (const key of Object.keys(copy)) copy[key] = part(key, copy[key])
  return copy
}

function jsonOf(value: unknown): unknown {
  const toJSON = (value as { toJSON?: unknown } | null | undefined)?.toJSON
  return typeof toJSON === 'function' ? toJSON.call(value) : value
}
