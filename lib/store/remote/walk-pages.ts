import { canonical } from '../../query/codec.js'
import { sortValue } from '../../query/sort.js'
import type { Doc, Id } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import type { StorePage, StoreQuery } from '../store.js'

/** More than any server allows, so that it answers with its largest size. */
export const ANY_SIZE = 999_999_999

const MOST_SETBACKS = 12

type ReadPage = (number: number, size: number) => Promise<StorePage>

/**
 * Every row from `skip` on, over as many pages as that takes. Rows that are inserted or deleted meanwhile shift
 * the pages, so each is chosen to overlap the last: one that shares no row with what has been read has left a gap.
 */
export async function* walkPages(
  read: ReadPage,
  { skip, limit = Infinity, sort }: Pick<StoreQuery, 'skip' | 'limit' | 'sort'>,
  idOf: (doc: Doc) => Id,
): AsyncGenerator<Doc> {
  /** What each row was sorted by. One that has moved since is no sign of how far the reading got. */
  const places = new Map<Id, string>()
  const seen = new Set<Id>()
  const placeOf = (doc: Doc): string => canonical(sort.map((key) => sortValue(doc, key)))
  let largest = ANY_SIZE
  let position = skip
  let setbacks = 0
  let isFull = false
  let total = 0

  while (seen.size < limit) {
    const end = position + limit - seen.size
    const overlapping = isFull ? choosePage(position - 1, end, largest) : undefined
    // With very small pages, there are places that none of them spans.
    const overlaps = overlapping !== undefined && overlapping.number * overlapping.size > position
    const { number, size } = overlaps ? overlapping : choosePage(position, end, largest)
    const page = await read(number, size)
    if (page.size < size) {
      largest = page.size
      if (number > 1 || position >= largest) continue
    }
    const start = (number - 1) * page.size
    const docs = page.docs.slice(Math.max(0, skip - start))
    const known = docs.findLastIndex((doc) => places.get(idOf(doc)) === placeOf(doc))
    const lost = total - page.total
    total = page.total
    if (known < 0 && start > skip && (overlaps || lost > 0)) {
      if (++setbacks > MOST_SETBACKS) throw unsteady()
      position = Math.max(skip + Number(isFull), start - Math.max(lost, 2 ** (setbacks - 1) * page.size - 1))
      continue
    }
    for (const doc of docs) places.set(idOf(doc), placeOf(doc))
    for (const doc of docs.slice(known + 1)) {
      if (seen.has(idOf(doc)) || seen.size >= limit) continue
      seen.add(idOf(doc))
      setbacks = 0
      yield doc
    }
    if (start + page.size >= total) return
    position = start + page.size
    // Where a hook has taken rows out, there is no counting on the last of a page.
    isFull = page.docs.length === page.size
  }
}

/** The page that holds the row at `first`, and reaches as near to `end` as one can. */
function choosePage(first: number, end: number, largest: number): { number: number; size: number } {
  const wanted = Math.min(end - first, largest)
  const reach = (size: number): number => Math.min(end, (Math.floor(first / size) + 1) * size)
  let size = wanted
  for (let other = Math.max(1, wanted - 50); other <= Math.min(largest, wanted + 50); other++) {
    if (reach(other) > reach(size)) size = other
  }
  return { number: Math.floor(first / size) + 1, size }
}

function unsteady(): WaypostError {
  const detail =
    'The list changed faster than its pages could be read. Narrow the query, or read it with page().'
  return new WaypostError('CLIENT_RESULT_UNSTEADY', detail)
}
