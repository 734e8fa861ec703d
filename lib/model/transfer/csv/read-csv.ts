import { quote, type Entry, type Reading } from '../reading.js'
import { peek, wholeText, type Peeked } from '../text/peek.js'
import { detectDelimiter } from './delimiter.js'
import { findHeader } from './header.js'
import { RowParser, type Row } from './rows.js'
import { Table } from './table.js'

const SAMPLE_ROWS = 1000
const SAMPLE_LENGTH = 1024 * 1024

/** The documents of a CSV file. Its layout, decimal mark and order of dates are told from its first rows. */
export async function* readCsv(whole: Peeked, reading: Reading): AsyncGenerator<Entry> {
  const { options } = reading
  const [marker, marked] = /^"?sep=(.)"?(?:\1*)(?:\r\n?|\n)/i.exec(whole.head) ?? []
  const firstLine = options.headerLine ?? (marker ? 2 : 1)
  const text = await peek(fromLine(wholeText(whole), firstLine))
  const delimiter = options.delimiter ?? marked ?? (await detectDelimiter(text, firstLine, reading))
  const batches = rowsOf(text, new RowParser(delimiter, reading, firstLine))

  const sample = await takeSample(batches)
  if (sample.length === 0) {
    throw reading.error(
      'IMPORT_NO_HEADER',
      firstLine,
      "There are no rows from this line on. Check the file, and 'headerLine'.",
    )
  }
  const headless = options.fields && options.headerLine === undefined
  const header = headless ? undefined : sample.splice(0, findHeader(sample, reading) + 1).at(-1)
  const table = new Table(header, delimiter, reading)
  for (const row of sample) table.learn(row)

  let last = sample.at(-1)
  for (const row of sample.splice(0)) yield table.read(row)
  for await (const rows of batches) for (last of rows) yield table.read(last)
  const label = last?.cells.find(Boolean)
  if (last && label && /^(grand )?totals?:?$/i.test(label)) {
    reading.warn(last.line, `The last row starts with ${quote(label)}, and was imported like the others.`)
  }
}

/** What is above the header need not be CSV at all, so it is dropped before parsing. */
async function* fromLine(text: AsyncIterable<string>, line: number): AsyncGenerator<string> {
  let remaining = line - 1
  let afterCr = false
  for await (const chunk of text) {
    let start = 0
    for (; start < chunk.length && (remaining > 0 || afterCr); start++) {
      const character = chunk[start]
      const endsCrlf = afterCr && character === '\n'
      afterCr = remaining > 0 && character === '\r'
      if (remaining === 0 && !endsCrlf) break
      if (afterCr || (character === '\n' && !endsCrlf)) remaining--
    }
    yield chunk.slice(start)
  }
}

async function* rowsOf(text: Peeked, parser: RowParser): AsyncGenerator<Row[]> {
  const read = async (chunk?: string) => {
    const { rows, error } = await parser.read(chunk)
    if (error) throw error
    return rows
  }
  for await (const chunk of wholeText(text)) yield await read(chunk)
  yield await read()
}

async function takeSample(batches: AsyncGenerator<Row[]>): Promise<Row[]> {
  let sample: Row[] = []
  for (let length = 0; sample.length < SAMPLE_ROWS && length < SAMPLE_LENGTH;) {
    const next = await batches.next()
    if (next.done) break
    sample = sample.concat(next.value)
    for (const { raw } of next.value) length += raw.length
  }
  return sample
}
