import { setImmediate } from 'node:timers/promises'
import { matcher } from '../../query/match.js'
import type { Row } from '../../query/selection.js'
import type { StoreQuery } from '../store.js'
import type { Reader } from './reader.js'

type Read = <T>(work: (reader: Reader) => Promise<T>) => Promise<T>

const PAGE = 256

/**
 * Holds no connection, cursor or lock between pages, so the caller may take its time, write, or walk away.
 * No row comes twice, and none that was inserted after the start.
 */
export async function* streamPages(read: Read, query: StoreQuery): AsyncGenerator<Row[]> {
  const end = await read((reader) => reader.endOfScan(query))
  for await (const page of end === undefined ? listedPages(read, query) : scannedPages(read, query, end)) {
    yield page
    // SQLite answers at once, so without this a long stream would starve everything else.
    await setImmediate()
  }
}

async function* scannedPages(read: Read, query: StoreQuery, end: number): AsyncGenerator<Row[]> {
  let { after, skip, limit: wanted = Infinity } = query
  while (wanted > 0) {
    const page = { ...query, after, skip, limit: Math.min(wanted, PAGE) }
    const rows = (await read((reader) => reader.find(page))).filter((row) => row.seq <= end)
    yield rows
    if (rows.length < PAGE) return
    after = { keys: [], seq: rows.at(-1)!.seq }
    skip = 0
    wanted -= PAGE
  }
}

/** Settles the order first, since a caller that changes a sort key would otherwise meet the row again. */
async function* listedPages(read: Read, query: StoreQuery): AsyncGenerator<Row[]> {
  // Off the heap, because V8 lets garbage grow to several times what is live there.
  const seqs = Float64Array.from(await read((reader) => reader.seqs(query)))
  const stillMatches = matcher(query.where)
  for (let start = 0; start < seqs.length; start += PAGE) {
    const page = Array.from(seqs.subarray(start, start + PAGE))
    const rows = new Map((await read((reader) => reader.rowsAt(page))).map((row) => [row.seq, row]))
    yield page
      .map((seq) => rows.get(seq))
      .filter((row): row is Row => row !== undefined && stillMatches(row.doc))
  }
}
