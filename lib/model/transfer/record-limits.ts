import { LIMITS } from '../../query/limits.js'
import type { Reading } from './reading.js'

// These stop a reader before a record fills the memory. They leave room for indentation, escapes and the tag of a
// Date: the exact limits are checked when the document is inserted.
export const MAX_RECORD_LENGTH = 2 * LIMITS.documentBytes
export const MAX_RECORD_DEPTH = LIMITS.depth + 2

export function recordTooLarge(reading: Reading, line: number, how: 'long' | 'deep'): Error {
  const problem =
    how === 'long'
      ? `is larger than the ${LIMITS.documentBytes / 2 ** 20} MB that a document may take. Split it, or`
      : `is nested more than ${LIMITS.depth} levels deep. Flatten it, or`
  const detail = `The record that starts here ${problem} look for a quote or a bracket that is not closed.`
  return reading.error('IMPORT_RECORD_TOO_LARGE', line, detail)
}
