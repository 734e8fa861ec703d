import { messageOf, WaypostError } from '../../support/errors.js'
import type { Collection } from '../collection.js'
import { checkOptions } from '../options.js'
import { inBatches } from './batches.js'
import { Input } from './input.js'
import { IMPORT_RULES } from './option-rules.js'
import type { ImportOptions, ImportResult, ImportSource, ResourceLike } from './options.js'
import { Reading, type Entry } from './reading.js'
import { withTypes } from './shape.js'
import { targetOf, type Target } from './target.js'

/**
 * Inserts the documents of a JSON, JSON Lines or CSV file into a collection or a Resource, in one transaction.
 * What is malformed, invalid or ambiguous fails the whole import, with its line.
 */
export async function importDocuments<T>(
  into: Collection<T> | ResourceLike,
  source: ImportSource,
  options: ImportOptions = {},
): Promise<ImportResult> {
  const input = new Input(source)
  try {
    checkOptions('importDocuments', options, IMPORT_RULES)
    const target = targetOf(into)
    const reading = new Reading(input.name, withTypes(target.shape, options.types), options)
    const { readEntries } = await import('./read-entries.js')
    return await target.collection.database.transaction(async () => {
      let count = 0
      for await (const batch of inBatches(readEntries(input.chunks(options.signal), reading))) {
        options.signal?.throwIfAborted()
        await insertBatch(batch, target, reading)
        count += batch.length
        options.onProgress?.({ count, bytes: input.bytes, totalBytes: input.totalBytes })
      }
      options.signal?.throwIfAborted()
      return { count, warnings: reading.warnings }
    })
  } finally {
    input.close()
  }
}

async function insertBatch(
  batch: Entry[],
  { collection, validate, hooked }: Target,
  reading: Reading,
): Promise<void> {
  const refusal =
    ({ line }: Entry) =>
    (cause: unknown) => {
      if (!hooked && !isRefusal(cause)) throw cause
      const detail = `${messageOf(cause).replace(/\.$/, '')}. Nothing was imported: correct this record, or remove it.`
      throw reading.error('IMPORT_RECORD_REFUSED', line, detail, cause)
    }
  if (validate) for (const entry of batch) entry.doc = await validate(entry.doc).catch(refusal(entry))
  // A batch that fails does not say where, so it is tried again singly. Hooks must not run twice, so they start there.
  if (!hooked) {
    try {
      return void (await collection.insertMany(batch.map(({ doc }) => doc)))
    } catch (error) {
      if (!isRefusal(error)) throw error
    }
  }
  for (const entry of batch) await collection.insert(entry.doc).catch(refusal(entry))
}

/** The fault of a document, and not of the database. */
function isRefusal(error: unknown): boolean {
  return error instanceof WaypostError && (error.status ?? 500) < 500
}
