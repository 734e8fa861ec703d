/** The bounds that hold on every store. */
export const LIMITS = Object.freeze({
  /** One document, as UTF-8 JSON. */
  documentBytes: 16 * 1024 * 1024,
  /** Objects and arrays inside one another, in a document or a filter. */
  depth: 100,
  /** A string id, as UTF-8. */
  idBytes: 1024,
  /** The keys that one document puts in one index. */
  indexKeys: 100_000,
})

/** The years 0 to 9999, whose ISO 8601 forms sort as text. */
export const FIRST_TIME = Date.parse('0000-01-01T00:00:00.000Z')
export const LAST_TIME = Date.parse('9999-12-31T23:59:59.999Z')

// With the `u` flag, the range matches only a surrogate that has no partner.
const UNSTORABLE = /[\0\ud800-\udfff]/u

/** PostgreSQL can hold neither U+0000 nor half a surrogate pair, so no store takes them. */
export function isStorableText(text: string): boolean {
  return !UNSTORABLE.test(text)
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length
}
