import { MAX_RECORD_DEPTH, MAX_RECORD_LENGTH, recordTooLarge } from '../record-limits.js'
import type { Reading } from '../reading.js'

/** The text of one JSON value. */
export interface Piece {
  text: string
  line: number
}

const [TAB, LF, CR, SPACE, QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [
  ...'\t\n\r "\\[]{}',
].map((character) => character.charCodeAt(0))

/** Cuts a stream of JSON into values, holding one at a time. It only finds their ends: `JSON.parse` reads them. */
export class Scanner {
  line = 1
  #text = ''
  #at = 0
  #afterCr = false

  constructor(
    readonly source: AsyncIterator<string> | Iterator<string>,
    readonly reading: Reading,
  ) {}

  /** The next character that is not white space, without taking it. Empty at the end. */
  async peek(): Promise<string> {
    do {
      for (; this.#at < this.#text.length; this.#at++) {
        const code = this.#text.charCodeAt(this.#at)
        this.#countLine(code)
        // A byte-order mark is found here when files have been joined.
        if (code !== SPACE && code !== LF && code !== CR && code !== TAB && code !== 0xfeff)
          return this.#text[this.#at]!
      }
    } while (await this.#refill())
    return ''
  }

  /** Takes the next character if it is this one. */
  async take(character: string): Promise<boolean> {
    if ((await this.peek()) !== character) return false
    this.#at++
    return true
  }

  /** What comes next on this line, for a message. */
  upcoming(): string {
    return this.#text.slice(this.#at, this.#at + 40).replace(/[\r\n].*/s, '')
  }

  /** Takes the object or string that `peek` has found. */
  async value(): Promise<Piece> {
    const { line } = this
    let text = ''
    let depth = 0
    let inString = false
    let escaped = false
    do {
      const chunk = this.#text
      const start = this.#at
      for (let at = start; at < chunk.length; at++) {
        const code = chunk.charCodeAt(at)
        if (inString) {
          if (code === LF || code === CR) throw this.#invalid(this.line, 'A string is not closed on its line')
          if (escaped) escaped = false
          else if (code === BACKSLASH) escaped = true
          else if (code === QUOTE) inString = false
          if (inString) continue
        } else {
          this.#countLine(code)
          if (code === QUOTE) inString = true
          else if (code === OPEN_OBJECT || code === OPEN_LIST) depth++
          else if (code === CLOSE_OBJECT || code === CLOSE_LIST) depth--
          if (depth > MAX_RECORD_DEPTH) throw recordTooLarge(this.reading, line, 'deep')
        }
        if (depth === 0 && !inString) {
          this.#at = at + 1
          return { text: text + chunk.slice(start, at + 1), line }
        }
      }
      text += chunk.slice(start)
      if (text.length > MAX_RECORD_LENGTH) throw recordTooLarge(this.reading, line, 'long')
    } while (await this.#refill())
    throw this.#invalid(line, 'The record that starts here is never closed. The file may have been cut off')
  }

  #invalid(line: number, problem: string): Error {
    return this.reading.error('IMPORT_INVALID_JSON', line, `${problem}. Correct the file, or save it again.`)
  }

  #countLine(code: number): void {
    if (code === CR || (code === LF && !this.#afterCr)) this.line++
    this.#afterCr = code === CR
  }

  async #refill(): Promise<boolean> {
    const next = await this.source.next()
    this.#text = next.done ? '' : next.value
    this.#at = 0
    return !next.done
  }
}
