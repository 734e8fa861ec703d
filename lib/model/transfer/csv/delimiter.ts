import { quote, type Reading } from '../reading.js'
import type { Peeked } from '../text/peek.js'
import { isKnownHeading } from './headings.js'
import { RowParser, type Row } from './rows.js'

const DELIMITERS = [',', ';', '\t', '|']
const SAMPLE_LENGTH = 16 * 1024

/** The delimiter that splits the most rows at the start of the file. */
export async function detectDelimiter(text: Peeked, firstLine: number, reading: Reading): Promise<string> {
  const candidates = []
  for (const delimiter of DELIMITERS.filter((character) => text.head.includes(character))) {
    const parser = new RowParser(delimiter, reading, firstLine)
    const { rows } = await parser.read(text.head.slice(0, SAMPLE_LENGTH))
    if (text.complete && text.head.length <= SAMPLE_LENGTH) rows.push(...(await parser.read()).rows)
    if (rows.length === 0) rows.push(...(await parser.read(text.head.slice(SAMPLE_LENGTH))).rows)
    const split = rows.filter((row) => row.cells.length > 1)
    // Under a single heading, a few values may have this character in them without being split by it.
    const isTable =
      split[0] === rows[0] || (split.length > 1 && split.length * 2 > rows.length - rows.indexOf(split[0]!))
    if (split.length > 0 && isTable)
      candidates.push({ delimiter, line: split[0]!.line, score: score(split, reading) })
  }
  const [best, next] = candidates.sort((one, other) => compare(other.score, one.score))
  if (best && next && compare(best.score, next.score) === 0) {
    const detail = `Cells may be separated by ${quote(best.delimiter)} or by ${quote(next.delimiter)}. Pass one as 'delimiter'.`
    throw reading.error('IMPORT_AMBIGUOUS_FORMAT', best.line, detail)
  }
  return best?.delimiter ?? ','
}

/** In order of weight: the declared fields in one row, the rows split, those of one width, and few quotes left over. */
function score(rows: Row[], { shape }: Reading): number[] {
  const named = rows
    .slice(0, 20)
    .map(({ cells }) => cells.filter((cell) => isKnownHeading(cell, shape)).length)
  const widths = new Map<number, number>()
  for (const { cells } of rows) widths.set(cells.length, (widths.get(cells.length) ?? 0) + 1)
  const withQuotes = rows.flatMap(({ cells }) => cells).filter((cell) => cell.includes('"'))
  return [Math.max(...named), rows.length, Math.max(...widths.values()), -withQuotes.length]
}

function compare(one: number[], other: number[]): number {
  return one.map((value, index) => value - other[index]!).find(Boolean) ?? 0
}
