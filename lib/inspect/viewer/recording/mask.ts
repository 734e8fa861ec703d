import { unescape } from 'node:querystring'
import { messageOf } from '../../../support/errors.js'
import { isSecretName, plainName } from './secret-names.js'

export const MASKED = '[masked]'

const LONGEST_TEXT = 1000
const MOST_MEMBERS = 50
const MOST_VALUES = 300
const DEEPEST = 8
const MOST_SEARCHED = 5000
const MOST_SECRETS = 100
// Anything shorter would be found in every text.
const SHORTEST_SECRET = 4

const QUERY_PAIR = /(?<![\w%.$[\]-])([\w%.$[\]-]{1,200})=([^&#\s]+)/g
const JSON_PAIR = /"([^"\\]{1,100})"(\s*:\s*)("(?:[^"\\]|\\.)*"?|[\w.+-]+)/g
const INNER_NAME = /(?<=^|[?&"])[\w%.$[\]-]+(?==|"\s*:)/g
const URL_PASSWORD = /(:\/\/[^\s/:@]*:)[^\s/@]+@/g

/** Hides one request's secrets: by the name that they come under, and then by their value wherever else it turns up. */
export class Mask {
  readonly #names: Set<string>
  readonly #secrets = new Set<string>()
  #longestFirst: string[] | undefined

  constructor(names: Iterable<string>) {
    this.#names = new Set([...names].map(plainName))
  }

  hides(name: string): boolean {
    return isSecretName(name, this.#names)
  }

  /** Notes the secrets in a value, or with `isSecret` all of it, and says whether it holds any. */
  learn(value: unknown, isSecret = false): boolean {
    let found = false
    const queue: [unknown, boolean][] = [[value, isSecret]]
    for (const [member, secret] of queue) {
      if (isBranch(member)) {
        for (const [name, inner] of Object.entries(member).slice(0, MOST_SEARCHED - queue.length))
          queue.push([inner, secret || this.hides(name)])
      } else if (secret) {
        found = true
        if (typeof member === 'string' || typeof member === 'number') this.#remember(String(member))
      } else found ||= typeof member === 'string' && this.#secrets.has(member)
    }
    return found
  }

  /** A copy that is safe to show and to keep: plain JSON, of a bounded size. */
  value(value: unknown, isSecret = false): unknown {
    let left = MOST_VALUES
    const copy = (member: unknown, depth: number): unknown => {
      if (!isBranch(member)) return isSecret ? MASKED : this.#leaf(member)
      if (depth > DEEPEST || left <= 0) return '…'
      const entries = Object.entries(member)
      const shown = entries.slice(0, MOST_MEMBERS)
      left -= shown.length
      const copies = shown.map(([name, inner]) => [
        this.#name(name),
        this.hides(name) ? MASKED : copy(inner, depth + 1),
      ])
      if (entries.length > shown.length) copies.push(['…', `${entries.length - shown.length} more`])
      return Array.isArray(member) ? copies.map(([, inner]) => inner) : Object.fromEntries(copies)
    }
    return copy(value, 0)
  }

  /** The message of whatever was thrown. That of an Error need not be text: an API's client may put a list there. */
  message(reason: unknown, longest?: number): string {
    const message: unknown = reason instanceof Error ? messageOf(reason) : reason
    return this.text(isBranch(message) ? JSON.stringify(this.value(message)) : String(message), longest)
  }

  /** Free text, which may quote a secret, a query string or JSON. */
  text(text: string, longest = LONGEST_TEXT): string {
    // Cut twice, so that no secret is cut in half before it has been found.
    const masked = this.#withoutPairs(this.#withoutSecrets(text.slice(0, longest + LONGEST_TEXT)))
    const cut = masked.length > longest || text.length > longest + LONGEST_TEXT
    // A slice would keep the whole of a large body in memory.
    return structuredClone(cut ? `${masked.slice(0, longest)}…` : masked)
  }

  /** A name is not searched for secrets, or the password `password` would give itself away. */
  #name(name: string): string {
    return /^[\w$.-]{1,100}$/.test(name) ? name : this.text(name)
  }

  #withoutPairs(text: string): string {
    return text
      .replace(QUERY_PAIR, (pair, name: string, value: string) =>
        this.hides(unescape(name)) || this.#wrapsSecret(value) ? `${name}=${MASKED}` : pair,
      )
      .replace(JSON_PAIR, (pair, name: string, colon: string) =>
        this.hides(name) ? `"${name}"${colon}"${MASKED}"` : pair,
      )
      .replace(URL_PASSWORD, `$1${MASKED}@`)
  }

  /** Whether a query's value is itself a URL or JSON with a secret, as in `next=%2Freset%3Ftoken%3Dabc`. */
  #wrapsSecret(value: string): boolean {
    return [...unescape(value).matchAll(INNER_NAME)].some(([name]) => this.hides(unescape(name)))
  }

  #leaf(value: unknown): unknown {
    if (typeof value === 'string') return this.text(value)
    if (typeof value === 'number') return this.#secrets.has(String(value)) ? MASKED : value
    if (typeof value === 'function') return '[function]'
    if (ArrayBuffer.isView(value)) return `[${value.byteLength} bytes]`
    if (value instanceof Date) return value.toJSON()
    return value === undefined || value === null || typeof value === 'boolean'
      ? value
      : this.text(String(value))
  }

  #remember(secret: string): void {
    if (secret.length < SHORTEST_SECRET || this.#secrets.size >= MOST_SECRETS) return
    for (const spelling of spellingsOf(structuredClone(secret.slice(0, LONGEST_TEXT))))
      this.#secrets.add(spelling)
    this.#longestFirst = undefined
  }

  #withoutSecrets(text: string): string {
    // One secret may be a part of another.
    this.#longestFirst ??= [...this.#secrets].sort((a, b) => b.length - a.length)
    return this.#longestFirst.reduce(withoutSecret, text)
  }
}

function withoutSecret(text: string, secret: string): string {
  if (secret.length < LONGEST_TEXT) return text.replaceAll(secret, MASKED)
  // Only the start of a long secret is kept, so where it ends cannot be told.
  const start = text.indexOf(secret)
  return start < 0 ? text : text.slice(0, start) + MASKED
}

function spellingsOf(secret: string): string[] {
  // Through a buffer, since half a surrogate pair cannot be encoded.
  const encoded = encodeURIComponent(Buffer.from(secret).toString())
  return [secret, encoded, encoded.replaceAll('%20', '+'), JSON.stringify(secret).slice(1, -1)]
}

function isBranch(value: unknown): value is object {
  const isWhole = value instanceof Date || value instanceof RegExp || ArrayBuffer.isView(value)
  return typeof value === 'object' && value !== null && !isWhole
}
