import { canonical } from './codec.js'
import { distinct } from './compare.js'
import { TooLargeError } from './errors.js'
import { LIMITS } from './limits.js'
import { membersAt, type Path } from './path.js'
import type { Doc, Value } from './values.js'

/** The distinct keys of a document in an index: one for each combination of array members. Missing is `null`. */
export function indexKeys(doc: Doc, paths: readonly Path[]): Value[][] {
  let keys: Value[][] = [[]]
  for (const path of paths) {
    const members = distinct(membersAt(doc, path).map((member) => member ?? null))
    if (members.length === 0) members.push(null)
    if (keys.length * members.length > LIMITS.indexKeys) {
      throw new TooLargeError(
        `A document may put ${LIMITS.indexKeys} keys in one index. Shorten the list in '${path.join('.')}'.`,
      )
    }
    keys = keys.flatMap((key) => members.map((member) => [...key, member]))
  }
  return keys
}

/** The keys that a unique index lets no other document have. As in SQL, one with a null part clashes with nothing. */
export function uniqueKeys(doc: Doc, paths: readonly Path[]): string[] {
  return indexKeys(doc, paths)
    .filter((key) => !key.includes(null))
    .map(canonical)
}
