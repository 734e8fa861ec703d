import type { Doc } from '../../query/values.js'
import type { StoreQuery } from '../../store/store.js'
import type { Source } from '../source.js'
import { diff } from './diff.js'
import type { Member } from './live-result.js'

/** Tells `member` of a result that the store keeps current itself. Returns the function to leave by. */
export function followPushed(source: Source, query: StoreQuery, member: Member): () => void {
  let told: readonly Doc[] | undefined
  const untold: (readonly Doc[])[] = []
  return source.committed.observe!(query, {
    result(docs) {
      // A callback that writes brings on the next result, which must wait for the remaining steps of this one.
      if (untold.push(docs) > 1) return
      for (const next of untold) {
        if (told) member.steps(diff(told, next, (doc) => source.idOf(doc)))
        else member.initial(next)
        told = next
      }
      untold.length = 0
    },
    error: (error) => member.error(error),
  })
}
