import qs from 'qs'
import { markUntrusted } from '../../support/untrusted.js'
import type { Limits } from '../limits.js'
import { decoderFor, type Decode } from './charset.js'
import { malformed, reservedKey, tooDeep, tooMany, type Source } from './refusals.js'

export type Fields = Record<string, unknown>

const ENCODED = /[%\x80-\xff]/
const PERCENT = 0x25
const HEX_VALUES = Array.from({ length: 256 }, (_, byte) => parseInt(String.fromCharCode(byte), 16))
const INDEX = /\[(\d+)\]/g
const PROTO = /(^|\[)__proto__($|[[\]])/

const decodeQuery = decoderFor('utf-8', 'query string')

/** Parses a query string by the rules of a form. */
export function parseQuery(text: string | null | undefined, limits: Limits): Fields {
  return parseForm(text ?? '', limits, 'query string', decodeQuery)
}

/** Parses urlencoded text, in which each character stands for a byte. Past a limit it throws, and never drops a field. */
export function parseForm(text: string, limits: Limits, source: Source, decode: Decode): Fields {
  let slots = 0

  function checkKey(key: string): void {
    if (PROTO.test(key)) throw reservedKey(source)
    for (const [, digits] of key.matchAll(INDEX)) {
      // qs makes room for every index up to the one given, so a few nested ones could take much memory.
      slots += Number(digits)
      if (Number(digits) >= limits.fields || slots > limits.fields ** 2) {
        const fault = `has too high a list index in '${key.slice(0, 100)}'. Number a list from 0, and start any other key with a letter`
        throw malformed(source, fault)
      }
    }
  }

  function decoder(encoded: string, _default: unknown, _charset: string, kind: 'key' | 'value'): string {
    const spaced = encoded.replaceAll('+', ' ')
    const decoded = ENCODED.test(spaced) ? decode(bytesOf(spaced)) : spaced
    if (kind === 'key') checkKey(decoded)
    return decoded
  }

  try {
    return markUntrusted(
      qs.parse(text, {
        decoder,
        // Otherwise a field called `constructor` would vanish. It only ever becomes an own property.
        allowPrototypes: true,
        // With a lower limit, a long list would turn into an object.
        arrayLimit: limits.fields,
        parameterLimit: limits.fields,
        depth: limits.depth - 1,
        strictDepth: true,
        throwOnLimitExceeded: true,
      }),
    )
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
    throw error.message.includes('depth') ? tooDeep(source, limits) : tooMany(source, limits, 'fields')
  }
}

/** In place, since a callback for each escape lets one request of nothing but escapes hold up the process. */
function bytesOf(escaped: string): Buffer {
  const bytes = Buffer.from(escaped, 'latin1')
  const digitAt = (index: number): number => HEX_VALUES[bytes[index] ?? 0]!
  let length = 0
  for (let index = 0; index < bytes.length; index++) {
    const meant = bytes[index] === PERCENT ? digitAt(index + 1) * 16 + digitAt(index + 2) : NaN
    bytes[length++] = Number.isNaN(meant) ? bytes[index]! : meant
    if (!Number.isNaN(meant)) index += 2
  }
  return bytes.subarray(0, length)
}
