import { CsvError, parse, type Parser } from 'csv-parse'
import type { Reading } from '../reading.js'
import { MAX_RECORD_LENGTH, recordTooLarge } from '../record-limits.js'
import { countLineEnds } from '../text/lines.js'

export interface Row {
  cells: string[]
  /** The row as it was written. */
  raw: string
  line: number
  /** The line after its last one. */
  nextLine: number
}

const MOST_CELLS = 100_000

/** Splits text into rows, and leaves out the blank ones. Space around a cell is dropped unless it is within quotes. */
export class RowParser {
  #parser: Parser
  #rows: Row[] = []
  #line: number
  #unfinished = 0

  constructor(
    readonly delimiter: string,
    readonly reading: Reading,
    firstLine: number,
  ) {
    this.#line = firstLine
    this.#parser = parse({
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      // Lets in 5" nail. With `trim`, text after a closing quote is still an error, so a lost quote swallows no rows.
      relax_quotes: true,
      trim: true,
      raw: true,
    })
    this.#parser.on('data', (parsed: { record: string[]; raw: string }) =>
      this.#add(parsed.record, parsed.raw),
    )
    // Failures are taken from the callbacks of `write` and `end`.
    this.#parser.on('error', () => {})
  }

  /** The rows that this text completes. With no text, the last one. */
  async read(text?: string): Promise<{ rows: Row[]; error?: Error }> {
    this.#unfinished += text?.length ?? 0
    const failure = await new Promise<unknown>((resolve) => {
      if (text === undefined) this.#parser.end(resolve)
      else this.#parser.write(text, resolve)
    })
    const rows = this.#rows.splice(0)
    if (failure) return { rows, error: this.#explain(failure as Error) }
    // The parser's own limit on size overlooks a line of nothing but delimiters.
    const { record } = (this.#parser as Parser & { state: { record: string[] } }).state
    if (this.#unfinished > MAX_RECORD_LENGTH || record.length > MOST_CELLS)
      return { rows, error: recordTooLarge(this.reading, this.#line, 'long') }
    return { rows }
  }

  #add(cells: string[], raw: string): void {
    const line = this.#line
    // The parser's own count takes a CRLF within quotes for two lines.
    this.#line += 1 + (raw.includes('"') ? countLineEnds(cells.join()) : 0)
    this.#unfinished = 0
    if (cells.some(Boolean) || (cells.length === 1 && raw.includes('""')))
      this.#rows.push({ cells, raw, line, nextLine: this.#line })
  }

  #explain(error: Error): Error {
    if (!(error instanceof CsvError)) return error
    const problem =
      error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'is never closed' : 'has text after its closing quote'
    const detail = `A quoted cell in this row ${problem}. Put the whole cell in quotes, and write each quote within it twice.`
    return this.reading.error('IMPORT_INVALID_CSV', this.#line, detail, error)
  }
}

/** Which cells of the row were written in quotes. */
export function quotedCells({ raw }: Row, delimiter: string): boolean[] {
  const quoted: boolean[] = []
  let open = false
  for (const piece of raw.split(delimiter)) {
    if (!open) quoted.push(piece.trimStart().startsWith('"'))
    if (quoted.at(-1) && piece.split('"').length % 2 === 0) open = !open
  }
  return quoted
}
