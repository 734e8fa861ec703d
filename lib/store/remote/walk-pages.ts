import type { Doc, Id } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import type { StorePage } from '../store.js'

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
  { skip, limit = Infinity }: { skip: number; limit?: number },
  idOf: (doc: Doc) => Id,
): AsyncGenerator<Doc> {
  const seen = new Set<Id>()
  let largest = ANY_SIZE
  let position = skip
  let setbacks = 0
  let overlaps = false

  while (seen.size < limit) {
    const { number, size } = choosePage(position - Number(overlaps), position + limit - seen.size, largest)
    const page = await read(number, size)
    if (page.size < size) {
      largest = page.size
      if (number > 1 || position >= largest) continue
    }
    const start = (number - 1) * page.size
    const isLast = start + page.size >= page.total
    const docs = page.docs.slice(Math.max(0, skip - start))
    if (overlaps && start > skip && !docs.some((doc) => seen.has(idOf(doc)))) {
      if (++setbacks > MOST_SETBACKS) throw unsteady()
      position = Math.max(skip + 1, start - (2 ** (setbacks - 1) - 1) * page.size)
      continue
    }
    for (const doc of docs) {
      if (seen.has(idOf(doc)) || seen.size >= limit) continue
      seen.add(idOf(doc))
      setbacks = 0
      yield doc
    }
    if (isLast) return
    position = start + page.size
    // Where a hook has taken rows out, there is no counting on the last of a page.
    overlaps = page.docs.length === page.size && largest > 2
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
