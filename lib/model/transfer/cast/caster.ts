import type { Value } from '../../../query/values.js'
import { WaypostError } from '../../../support/errors.js'
import { parseJson } from '../json/parse.js'
import type { ColumnType } from '../options.js'
import { quote, type Reading } from '../reading.js'
import { orderOf, readDate, type DateOrder } from './dates.js'
import { marksOf, readNumber, type DecimalMark } from './numbers.js'
import { Unreadable } from './unreadable.js'

const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
])

/** Reads texts as their declared types. A file has one decimal mark and one order of day and month. */
export class Caster {
  #mark: DecimalMark | undefined
  #order: DateOrder | undefined

  /** `usualMark` settles 1.234 when nothing in the file does. */
  constructor(
    readonly reading: Reading,
    readonly usualMark?: '.',
  ) {
    this.#mark = reading.options.decimal
    this.#order = reading.options.dateOrder
  }

  /** Takes note of a text, such as 12,5 or 31/01/2024, that shows how the others are to be read. */
  learn(text: string, type: ColumnType): void {
    if (type === 'date') this.#order ??= orderOf(text)
    if (this.#mark || (type !== 'number' && type !== 'integer')) return
    const marks = marksOf(text)
    if (marks.length === 1) this.#mark = marks[0]
  }

  cast(text: string, type: ColumnType, field: string, line: number): Value {
    if (type === 'string') return text
    const trimmed = text.trim()
    this.learn(trimmed, type)
    const value = this.#read(trimmed, type, field, line)
    if (!(value instanceof Unreadable)) return value
    throw this.reading.error(value.code, line, `${quote(text)} in ${quote(field)} ${value.problem}.`)
  }

  #read(text: string, type: ColumnType, field: string, line: number): Value | Unreadable {
    if (type === 'json') return this.#json(text, line)
    if (type === 'date')
      return readDate(text, { order: this.#order, timeZone: this.reading.options.timeZone })
    if (type === 'boolean') {
      return (
        BOOLEANS.get(text.toLowerCase()) ??
        new Unreadable(
          'IMPORT_INVALID_VALUE',
          'is not true or false. Write one of those, yes or no, or 1 or 0',
        )
      )
    }
    const { shape, options } = this.reading
    // Nobody declared the type of this id, so it is not ours to turn 007 into 7.
    if (field === shape.primaryKey && !options.types?.[field] && !/^(0|-?[1-9]\d*)(\.0)?$/.test(text)) {
      const fix = `Pass types: { ${field}: 'string' } to keep ids as they are written`
      return new Unreadable(
        'IMPORT_AMBIGUOUS_VALUE',
        `is not a plain integer, as this collection's ids are. ${fix}`,
      )
    }
    // Once 1.234 has been read one way, a later 1,5 must not be read the other.
    if (text.includes('.')) this.#mark ??= this.usualMark
    const number = readNumber(text, this.#mark)
    if (type === 'number' || number instanceof Unreadable || Number.isInteger(number)) return number
    return new Unreadable(
      'IMPORT_INVALID_VALUE',
      'is not a whole number. Correct it, or pass decimal if its mark separates thousands',
    )
  }

  #json(text: string, line: number): Value | Unreadable {
    try {
      return parseJson({ text, line }, this.reading)
    } catch (error) {
      if (!(error instanceof WaypostError) || error.code !== 'IMPORT_INVALID_JSON') throw error
      return new Unreadable(
        'IMPORT_INVALID_VALUE',
        'is not JSON. Write a list like ["a","b"], and text in double quotes',
      )
    }
  }
}
