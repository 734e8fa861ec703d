import { formatOfName } from './formats.js'
import type { Entry, Reading } from './reading.js'
import { decode } from './text/decode.js'
import { peek } from './text/peek.js'

/** The documents of a file in any format. */
export async function* readEntries(
  bytes: AsyncIterable<Uint8Array>,
  reading: Reading,
): AsyncGenerator<Entry> {
  const decoded = decode(bytes, reading)
  try {
    const text = await peek(decoded)
    const format = reading.options.format ?? formatOfName(reading.file)
    if (text.complete && text.head.trim() === '') {
      // An empty collection is exported as no lines at all. Any other empty file is more likely a failed export.
      if (format === 'jsonl') return reading.warn(1, 'The file is empty.')
      throw reading.error('IMPORT_EMPTY', undefined, 'The file is empty. Check that it was saved in full.')
    }
    if (format ? format === 'csv' : !/^\s*(\{|\[\s*([{\]]|$))/.test(text.head)) {
      yield* (await import('./csv/read-csv.js')).readCsv(text, reading)
    } else {
      yield* (await import('./json/read-json.js')).readJson(text, reading, format)
    }
  } finally {
    // Closes the file when reading stops early.
    await decoded.return(undefined)
  }
}
