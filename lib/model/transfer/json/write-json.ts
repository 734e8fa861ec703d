import { encode } from '../../../query/codec.js'
import type { Doc } from '../../../query/values.js'
import { WaypostError } from '../../../support/errors.js'

/** The text of a JSON file, with each document on a line of its own. */
export async function* writeJson(
  docs: AsyncIterable<Doc>,
  format: 'json' | 'jsonl' | 'keyed',
  primaryKey: string,
): AsyncGenerator<string> {
  if (format === 'jsonl') {
    for await (const doc of docs) yield `${encode(doc)}\n`
    return
  }
  yield format === 'json' ? '[' : '{'
  let separator = '\n'
  for await (const doc of docs) {
    yield separator + (format === 'json' ? encode(doc) : member(doc, primaryKey))
    separator = ',\n'
  }
  yield format === 'json' ? '\n]\n' : '\n}\n'
}

/** The id is repeated within the document, since a key cannot say whether it is a number. */
function member(doc: Doc, primaryKey: string): string {
  const { [primaryKey]: id, ...fields } = doc
  if (typeof id !== 'string' && typeof id !== 'number') {
    const detail = `The format 'keyed' needs each document's '${primaryKey}'. Select it too, or choose another format.`
    throw new WaypostError('DATABASE_INVALID_ARGUMENT', detail)
  }
  return `${JSON.stringify(String(id))}:${encode(Object.hasOwn(fields, '_id') ? doc : { _id: id, ...fields })}`
}
