import { decode, encode } from './codec.js'
import { toValue } from './document.js'
import { InvalidQueryError } from './errors.js'
import { orderOf, type Position, type Row, type Selection } from './selection.js'
import type { Value } from './values.js'

/** Text, safe in a URL, for the place just after `row`. It stays valid when that row is changed or deleted. */
export function cursorAfter(row: Row, selection: Selection): string {
  const { keys, seq } = orderOf(selection).positionOf(row)
  const base64 = btoa(utf8Bytes(encode([sortName(selection), seq, keys])))
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')
}

export function parseCursor(cursor: string, selection: Selection): Position {
  const [sort, seq, keys] = unpack(cursor)
  const keyCount = selection.sort.length || Number(orderOf(selection).sorted)
  if (
    sort === sortName(selection) &&
    Number.isSafeInteger(seq) &&
    Array.isArray(keys) &&
    keys.length === keyCount
  ) {
    return { keys, seq: seq as number }
  }
  throw new InvalidQueryError(
    "This cursor is damaged, or comes from a query with another sort. Pass a result's `next`.",
  )
}

function sortName({ sort }: Selection): string {
  return sort.map(({ path, descending }) => (descending ? '-' : '') + path.join('.')).join()
}

/** A character for each byte. Every page makes a cursor, and most are ASCII, which needs no encoder. */
function utf8Bytes(text: string): string {
  if (/^[ -~]*$/.test(text)) return text
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('')
}

function unpack(cursor: string): Value[] {
  try {
    const binary = atob(cursor.replaceAll('-', '+').replaceAll('_', '/'))
    const text = new TextDecoder().decode(Uint8Array.from(binary, (character) => character.charCodeAt(0)))
    const parts = toValue(decode(text), [])
    return Array.isArray(parts) ? parts : []
  } catch {
    return []
  }
}
