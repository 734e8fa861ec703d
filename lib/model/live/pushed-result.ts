import type { Doc } from '../../query/values.js'
import type { StoreQuery } from '../../store/store.js'
import type { Source } from '../source.js'
import { diff } from './diff.js'
import type { Member } from './live-result.js'

/** Tells `member` of a result that the store keeps current itself. Returns the function to leave by. */
export function followPushed(source: Source, query: StoreQuery, member: Member): () => void {
  let current: readonly Doc[] | undefined
  return source.committed.observe!(query, {
    result(docs) {
      const before = current
      current = docs
      if (before) member.steps(diff(before, docs, (doc) => source.idOf(doc)))
      else member.initial(docs)
    },
    error: (error) => member.error(error),
  })
}
