import { hash } from 'node:crypto'
import { canonical } from '../../query/codec.js'
import type { Value } from '../../query/values.js'

// A key is text whose order by code point is the evaluator's order of values, so that one B-tree serves every
// type on both databases. Its first letter is the type. All of this is part of the stored format.

export const NULL_KEY = 'a'
export const OBJECT_TAG = 'd'
export const ARRAY_TAG = 'e'
/** Wider than any id, so that the key of an id is exact. */
export const ID_WIDTH = 2048

const bits = new DataView(new ArrayBuffer(8))
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'))

/**
 * Objects, arrays and strings of more than `width` code points have coarse keys, which end in a hash: they
 * tell whether two values are equal, and order correctly against exact keys but not against one another.
 */
export function keyOf(value: Value | undefined, width: number): string {
  if (typeof value === 'number') return `b${orderedHex(value)}`
  if (typeof value === 'string') {
    return fits(value, width) ? `c${value}` : `c${head(value, width)}${digest(value)}`
  }
  if (value === null || value === undefined) return NULL_KEY
  if (typeof value === 'boolean') return value ? 'f1' : 'f0'
  if (value instanceof Date) return `g${orderedHex(value.getTime())}`
  return (Array.isArray(value) ? ARRAY_TAG : OBJECT_TAG) + digest(canonical(value))
}

export function hasExactKey(value: Value | undefined, width: number): boolean {
  if (typeof value === 'string') return fits(value, width)
  return typeof value !== 'object' || value === null || value instanceof Date
}

/** PostgreSQL takes about 2,700 bytes in an index entry, and a code point takes up to four. */
export function keyWidth(columns: number): number {
  return Math.max(1, Math.floor(600 / columns) - 12)
}

/** The least key above all those that start with `prefix`. */
export function keyAbove(prefix: string): string {
  const points = Array.from(prefix, (character) => character.codePointAt(0)!)
  while (points.at(-1) === 0x10ffff) points.pop()
  const last = points.pop()!
  return String.fromCodePoint(...points, last === 0xd7ff ? 0xe000 : last + 1)
}

export function digest(text: string, length = 32): string {
  return hash('sha256', text).slice(0, length)
}

function fits(text: string, width: number): boolean {
  return text.length <= width || head(text, width).length === text.length
}

function head(text: string, width: number): string {
  return Array.from(text.slice(0, 2 * width))
    .slice(0, width)
    .join('')
}

/** The bytes of the double, with the sign bit flipped, or every bit if it is negative; trailing zeros left out. */
function orderedHex(number: number): string {
  bits.setFloat64(0, number + 0)
  const flip = number < 0 ? 0xff : 0
  let end = 8
  while (end > 1 && bits.getUint8(end - 1) === flip) end--
  let text = HEX[bits.getUint8(0) ^ (flip | 0x80)]!
  for (let index = 1; index < end; index++) text += HEX[bits.getUint8(index) ^ flip]
  return text
}
