import qs from 'qs'
import { markUntrusted } from '../../support/untrusted.js'
import type { Limits } from '../limits.js'
import { decoderFor, type Decode } from './charset.js'
import { malformed, reservedKey, tooDeep, tooMany, type Source } from './refusals.js'

export type Fields = Record<string, unknown>

const ENCODED = /[%\x80-\xff]/
const ESCAPE = /%([0-9a-f]{2})/gi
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

function bytesOf(escaped: string): Buffer {
  const text = escaped.replace(ESCAPE, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  return Buffer.from(text, 'latin1')
}
