import { isStorableText } from '../../query/limits.js'
import type { Value } from '../../query/values.js'
import { digest, keyOf } from './keys.js'

/** Stands in for the terms of a document that was written where the function was not known. Below every key. */
export const STALE_KEY = '?'

/** A terms function may give half a surrogate pair, as `text[0]` does, which no document could hold. */
export function termKey(term: Value, width: number): string {
  return typeof term === 'string' && !isStorableText(term)
    ? `h${digest(JSON.stringify(term))}`
    : keyOf(term, width)
}
