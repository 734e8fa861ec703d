import { encode } from './codec.js'
import { InvalidDocumentError, TooLargeError } from './errors.js'
import { byteLength, FIRST_TIME, isStorableText, LAST_TIME, LIMITS } from './limits.js'
import { describe, isRecord, type Doc, type Id, type Value } from './values.js'

// JSON spends at most 6 bytes on a UTF-16 unit, and 37 on a value that is not text.
const MOST_BYTES_PER_UNIT = 37

/** Checks and copies in one pass, and gives up as soon as a limit is passed. */
class Copier {
  /** Never more than the bytes of JSON seen so far. */
  units = 0

  constructor(private readonly trail: (string | number)[]) {}

  value(value: unknown): Value {
    this.units += typeof value === 'string' ? value.length + 2 : 1
    if (this.units > LIMITS.documentBytes) throw tooLarge()
    if (value === null || typeof value === 'boolean') return value
    if (typeof value === 'string') {
      return isStorableText(value) ? value : this.refuse('must not contain U+0000 or half a surrogate pair')
    }
    // Adding 0 turns -0 into the 0 that JSON would store.
    if (typeof value === 'number' && Number.isFinite(value)) return value + 0
    if (value instanceof Date) {
      const time = value.getTime()
      if (time >= FIRST_TIME && time <= LAST_TIME) return new Date(time)
      return this.refuse('must be a valid date in the years 0 to 9999')
    }
    if (Array.isArray(value)) return Array.from(value, (item, index) => this.child(index, item))
    if (isRecord(value) && typeof value.toJSON !== 'function') return this.fields(value)
    return this.refuse(`must be JSON or a Date, not ${describe(value)}`)
  }

  fields(source: Record<string, unknown>): Doc {
    const copy: Doc = {}
    for (const field of Object.keys(source)) {
      const value = source[field]
      if (value === undefined) continue
      if (!isFieldName(field)) {
        this.trail.push(field)
        this.refuse(
          "cannot be a field name: names do not start with '$', contain U+0000 or half a surrogate pair, or equal '__proto__'",
        )
      }
      this.units += field.length
      copy[field] = this.child(field, value)
    }
    return copy
  }

  private child(name: string | number, value: unknown): Value {
    if (this.trail.push(name) > LIMITS.depth) {
      throw new TooLargeError(
        `'${this.trail[0]}' is nested more than ${LIMITS.depth} levels deep, or contains itself.`,
      )
    }
    const copy = this.value(value)
    this.trail.pop()
    return copy
  }

  private refuse(problem: string): never {
    throw new InvalidDocumentError(this.trail.join('.'), problem)
  }
}

function tooLarge(): TooLargeError {
  return new TooLargeError(
    `A document may take ${LIMITS.documentBytes / 2 ** 20} MB as JSON. Split it, or keep large content in files.`,
  )
}

export function isFieldName(name: string): boolean {
  return name[0] !== '$' && name !== '__proto__' && isStorableText(name)
}

/** A checked copy of `input`, fit for any store. Fields that are `undefined` are left out. */
export function toDocument(input: unknown): Doc {
  if (!isRecord(input)) throw new InvalidDocumentError('', `must be an object, not ${describe(input)}`)
  const copier = new Copier([])
  const doc = copier.fields(input)
  const mayBeTooLarge = copier.units * MOST_BYTES_PER_UNIT > LIMITS.documentBytes
  if (mayBeTooLarge && byteLength(encode(doc)) > LIMITS.documentBytes) throw tooLarge()
  return doc
}

/** A checked copy of a value that is to be stored at `path`. */
export function toValue(input: unknown, path: readonly string[]): Value {
  return new Copier([...path]).value(input)
}

export function isId(value: unknown): value is Id {
  if (typeof value !== 'string') return Number.isSafeInteger(value)
  const fits = value.length * 3 <= LIMITS.idBytes || byteLength(value) <= LIMITS.idBytes
  return value !== '' && fits && isStorableText(value)
}
