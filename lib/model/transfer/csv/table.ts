import type { Doc, Value } from '../../../query/values.js'
import { Caster } from '../cast/caster.js'
import { typer } from '../json/apply-types.js'
import { quote, type Entry, type Reading } from '../reading.js'
import { columnsOf, type Column } from './columns.js'
import { unguardFormulas } from './formulas.js'
import { quotedCells, type Row } from './rows.js'

/** Turns the rows under a header into documents. */
export class Table {
  readonly #columns: (Column | false | undefined)[]
  readonly #width: number
  readonly #caster: Caster
  /** For the dates within cells of JSON. */
  readonly #applyTypes: (doc: Doc, line: number) => void
  /** `""` is empty text, unless it comes from a program that puts every cell in quotes. */
  readonly #quotesEverything: boolean

  constructor(
    readonly header: Row | undefined,
    readonly delimiter: string,
    readonly reading: Reading,
  ) {
    this.#columns = columnsOf(reading.options.fields ?? header!.cells, header?.line ?? 1, reading)
    this.#width = this.#columns.findLastIndex((column) => column !== undefined) + 1
    // Where commas separate cells, a point is the decimal mark. Elsewhere 1.234 may well be a thousand.
    this.#caster = new Caster(reading, delimiter === ',' ? '.' : undefined)
    this.#applyTypes = typer(this.#caster)
    this.#quotesEverything =
      !!header &&
      quotedCells(header, delimiter).some(
        (quoted, index) => quoted && /^\w+$/.test(header.cells[index] ?? ''),
      )
  }

  learn({ cells }: Row): void {
    this.#columns.forEach((column, index) => column && this.#caster.learn(cells[index] ?? '', column.type))
  }

  read(row: Row): Entry {
    const { cells, line } = row
    this.#checkLayout(row)
    const quoted =
      !this.#quotesEverything && cells.includes('') && row.raw.includes('""')
        ? quotedCells(row, this.delimiter)
        : []
    const doc: Doc = {}
    this.#columns.forEach((column, index) => {
      if (!column) return
      const cell = cells[index] ?? ''
      const blank = quoted[index] && column.type === 'string' ? '' : column.blank
      const value =
        cell === '' ? blank : this.#caster.cast(unguardFormulas(cell), column.type, column.name, line)
      if (value !== undefined) put(doc, column.path, value)
    })
    this.#applyTypes(doc, line)
    return { doc, line }
  }

  #checkLayout({ cells, line, raw }: Row): void {
    const { reading, header } = this
    const stray = cells.findIndex((cell, index) => cell !== '' && this.#columns[index] === undefined)
    const counts = `This row has ${cells.length} cell${cells.length === 1 ? '' : 's'}, but there are ${this.#width} columns`
    if (stray >= this.#columns.length) {
      const detail = `${counts}: ${quote(cells[stray]!)} has no place. Put a cell that contains ${quote(this.delimiter)} in quotes.`
      throw reading.error('IMPORT_RAGGED_ROW', line, detail)
    }
    if (stray >= 0) {
      const detail =
        `${quote(cells[stray]!)} is in column ${stray + 1}, which has no name. ` +
        `Name it with rename: { '': 'name' }, or pass 'headerLine' if the header is not line ${header?.line ?? 1}.`
      throw reading.error('IMPORT_NO_HEADER', line, detail)
    }
    if (cells.length < this.#width && !reading.options.shortRows) {
      const detail = `${counts}: ${quote(raw.trim())}. Correct it, or pass shortRows: true to take the missing cells as empty.`
      throw reading.error('IMPORT_RAGGED_ROW', line, detail)
    }
    if (header && this.#width > 1 && cells.every((cell, index) => cell === header.cells[index])) {
      throw reading.error(
        'IMPORT_INVALID_CSV',
        line,
        'This row repeats the header, as when files are joined. Remove it.',
      )
    }
  }
}

function put(doc: Doc, path: readonly string[], value: Value): void {
  let holder = doc
  for (const key of path.slice(0, -1))
    holder = (Object.hasOwn(holder, key) ? holder[key] : (holder[key] = {})) as Doc
  holder[path.at(-1)!] = value
}
