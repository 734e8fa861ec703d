import { pipeline } from 'node:stream/promises'
import { setImmediate } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import type { Doc } from '../../query/values.js'
import { messageOf, WaypostError } from '../../support/errors.js'
import type { Collection } from '../collection.js'
import { checkArgument, checkOptions } from '../options.js'
import { inChunks, replaceFile } from './destination.js'
import { formatOfName } from './formats.js'
import { writeJson } from './json/write-json.js'
import { EXPORT_RULES } from './option-rules.js'
import type { ExportDestination, ExportOptions, QueryLike, ResourceLike } from './options.js'
import type { Shape } from './reading.js'
import { selectionOf } from './selection.js'

const PROGRESS_STEP = 1000

/**
 * Writes the documents of a collection, a Resource or a query as JSON, JSON Lines or CSV. A Resource's hidden
 * attributes are included, unless `hidden` is false. A file at the path is replaced only by a complete export.
 */
export async function exportDocuments<T>(
  from: Collection<T> | ResourceLike | QueryLike,
  destination: ExportDestination,
  options: ExportOptions = {},
): Promise<{ count: number }> {
  const to = destination instanceof URL ? fileURLToPath(destination) : destination
  checkArgument('The destination of an export', to, ['a path or a writable stream', isWritable])
  checkOptions('exportDocuments', options, EXPORT_RULES)
  const settings = typeof to === 'string' ? forPath(to, options) : options
  // A stream may fail before it is written to. Writing reports that; unheard, it would end the process.
  if (typeof to !== 'string') to.once('error', () => {})
  const { docs, shape } = await selectionOf(from, settings)
  let count = 0
  let readFailure: { error: unknown } | undefined

  async function* counted(): AsyncGenerator<Doc> {
    try {
      for await (const doc of docs) {
        options.signal?.throwIfAborted()
        yield doc
        if (++count % PROGRESS_STEP > 0) continue
        options.onProgress?.({ count })
        await setImmediate()
      }
      if (count % PROGRESS_STEP > 0 || count === 0) options.onProgress?.({ count })
      options.signal?.throwIfAborted()
    } catch (error) {
      readFailure = { error }
      throw error
    }
  }

  const text = inChunks(textOf(counted(), shape, settings))
  try {
    await (typeof to === 'string' ? replaceFile(to, text) : pipeline(text, to, { signal: options.signal }))
  } catch (cause) {
    options.signal?.throwIfAborted()
    if (cause === readFailure?.error || cause instanceof WaypostError) throw cause
    const place = typeof to === 'string' ? { file: to } : undefined
    throw new WaypostError('EXPORT_UNWRITABLE', `The export could not be written: ${messageOf(cause)}.`, {
      place,
      cause,
    })
  }
  return { count }
}

function isWritable(value: unknown): boolean {
  return typeof value === 'string' ? value !== '' : typeof Object(value).write === 'function'
}

function forPath(path: string, options: ExportOptions): ExportOptions {
  const format = options.format ?? formatOfName(path)
  if (!format) {
    const detail = `'${path}' does not say which format to write. End it in .json, .jsonl, .csv or .tsv, or pass 'format'.`
    throw new WaypostError('DATABASE_INVALID_ARGUMENT', detail)
  }
  const delimiter = options.delimiter ?? (/\.tsv$/i.test(path) ? '\t' : ',')
  return { ...options, format, delimiter, bom: options.bom ?? format === 'csv' }
}

async function* textOf(
  docs: AsyncIterable<Doc>,
  shape: Shape,
  options: ExportOptions,
): AsyncGenerator<string> {
  const { format = 'jsonl', bom } = options
  if (bom) yield '\ufeff'
  if (format === 'csv') yield* (await import('./csv/write-csv.js')).writeCsv(docs, shape, options)
  else yield* writeJson(docs, format, shape.primaryKey)
}
