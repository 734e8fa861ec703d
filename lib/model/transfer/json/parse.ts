import type { Value } from '../../../query/values.js'
import { messageOf } from '../../../support/errors.js'
import { quote, type Reading } from '../reading.js'
import { MAX_RECORD_DEPTH, recordTooLarge } from '../record-limits.js'
import { countLineEnds } from '../text/lines.js'
import type { Piece } from './scanner.js'
import { untag } from './tags.js'

/** `JSON.parse`, with Dates, that refuses what it would read with a loss: a key given twice, or a rounded integer. */
export function parseJson(piece: Piece, reading: Reading): Value {
  let value = parseStrictly(piece, reading)
  const exact = review(piece, reading)
  if (exact !== piece.text) value = JSON.parse(exact) as Value
  if (!/"\$|\\u0024/.test(exact)) return value
  return untag(value, (tag) => {
    const detail = `${quote(JSON.stringify(tag))} is not a date. Write it like {"$date":"2024-01-31T09:30:00Z"}.`
    return reading.error('IMPORT_INVALID_VALUE', piece.line, detail)
  })
}

function parseStrictly({ text, line }: Piece, reading: Reading): Value {
  try {
    return JSON.parse(text) as Value
  } catch (error) {
    const message = messageOf(error)
    const position = /at position (\d+)/.exec(message)?.[1] ?? strayWordAt(text)
    const before = text.slice(0, Number(position ?? 0))
    const problem = message
      .replace(/( in JSON)? at position.*| is not valid JSON/s, '')
      .replace(/[\s\p{Cc}]+/gu, ' ')
    const near = position ? ` before ${quote(text.slice(before.length, before.length + 30))}` : ''
    const detail = `This is not JSON: ${problem}${near}. Correct the file.`
    throw reading.error('IMPORT_INVALID_JSON', line + countLineEnds(before), detail, error)
  }
}

/** `JSON.parse` gives no position for a word such as NaN. */
function strayWordAt(text: string): number | undefined {
  const token = /"|true|false|null|-?\d[\d.eE+-]*|([^\s{}[\],:])/g
  for (let match; (match = token.exec(text));) {
    if (match[1]) return match.index
    if (match[0] === '"') token.lastIndex = endOfString(text, match.index)
  }
}

/** Goes over text that is known to be JSON. Returns it with large integers quoted, if that was asked for. */
function review({ text, line }: Piece, reading: Reading): string {
  const token = /["{}[\]]|-?\d[\d.eE+-]*/g
  const colon = /\s*:/y
  const open: (Set<string> | undefined)[] = []
  const lineAt = (index: number) => line + countLineEnds(text.slice(0, index))
  let exact = ''
  let copied = 0
  for (let match; (match = token.exec(text));) {
    const [found] = match
    if (found === '"') {
      const end = (token.lastIndex = colon.lastIndex = endOfString(text, match.index))
      if (!colon.test(text)) continue
      const written = text.slice(match.index + 1, end - 1)
      const key = written.includes('\\') ? (JSON.parse(`"${written}"`) as string) : written
      const keys = open.at(-1)!
      if (keys.has(key)) {
        const detail = `The key ${quote(key)} is given twice in one object. Remove or rename one.`
        throw reading.error('IMPORT_DUPLICATE_FIELD', lineAt(match.index), detail)
      }
      keys.add(key)
    } else if (found === '{' || found === '[') {
      if (open.push(found === '{' ? new Set() : undefined) > MAX_RECORD_DEPTH)
        throw recordTooLarge(reading, line, 'deep')
    } else if (found === '}' || found === ']') open.pop()
    else if (isInexact(found)) {
      if (reading.options.largeIntegers !== 'string') {
        const detail = `${quote(found)} is too large to hold exactly as a number. Pass largeIntegers: 'string' to keep it as text.`
        throw reading.error('IMPORT_INEXACT_NUMBER', lineAt(match.index), detail)
      }
      exact += `${text.slice(copied, match.index)}"${found}"`
      copied = token.lastIndex
    }
  }
  return exact + text.slice(copied)
}

function endOfString(text: string, start: number): number {
  let at = start + 1
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1
  return at + 1
}

/** Whether reading this number would overflow, or change the digits of an integer. */
export function isInexact(written: string): boolean {
  const number = Number(written)
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return false
  const digits = /^(-?)0*(\d+)(?:\.0*)?$/.exec(written)
  return digits ? String(number) !== digits[1]! + digits[2]! : !Number.isFinite(number)
}
