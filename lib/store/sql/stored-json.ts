import { decode } from '../../query/codec.js'
import type { Doc, Value } from '../../query/values.js'
import { faults } from '../faults.js'

/** SQLite has no checksums, so damage inside a document shows only here. */
export function parseStored<T extends Value = Doc>(text: string): T {
  try {
    return decode<T>(text)
  } catch (error) {
    // Without the parser's message, which quotes the document.
    throw Object.assign(faults.corrupt('The database', undefined), { cause: error })
  }
}
