import { distance } from 'fastest-levenshtein'
import { suffixOf } from '../routing/param-text.js'
import { segmentsOf, type Segment } from '../routing/path-pattern.js'
import type { Format, RouteRecord } from '../routing/route-record.js'
import { messageOf } from '../support/errors.js'
import { rowId } from './route-rows.js'
import type { Subject } from './subject.js'

/** What the matcher makes of a verb and a path. Routes are named by the `id` of their row. */
export interface UrlMatch {
  method: string
  path: string
  /** 200 for a match; otherwise what the request would get. */
  status: 200 | 400 | 404 | 405
  route: string | null
  params: Record<string, string>
  /** The format that a suffix asked for. */
  format: Format | null
  /** The verbs that the path answers. */
  allowed: string[]
  /** With no match, the routes most likely meant, best first. */
  nearest: string[]
  /** Why the URL cannot be read. */
  problem: string | null
}

const MOST_SUGGESTED = 5
// The comparison is quadratic, and a path can come from anyone.
const MOST_SEGMENTS = 16
const LONGEST_SEGMENT = 64

/** Asks the matcher that serves the requests. `url` is a path or a whole URL, with or without a query. */
export function matchUrl({ matcher, endpoints }: Subject, verb: string, url: string): UrlMatch {
  const [method, path] = [verb.toUpperCase(), pathIn(url)]
  const none = { route: null, params: {}, format: null, allowed: [], nearest: [], problem: null }
  try {
    const match = matcher.match(method, path)
    const allowed = matcher.allowed(path)
    if (match) {
      const { record, params, format = null } = match
      return { method, path, status: 200, ...none, route: rowId(record), params, format, allowed }
    }
    const siblings = allowed.flatMap((other) => matcher.match(other, path)?.record ?? [])
    const records = endpoints.map(({ record }) => record)
    const nearest = new Set(siblings.length > 0 ? siblings : nearestRecords(records, method, path))
    const status = allowed.length === 0 ? 404 : method === 'OPTIONS' ? 200 : 405
    return { method, path, status, ...none, allowed, nearest: [...nearest].map(rowId) }
  } catch (reason) {
    return { method, path, status: 400, ...none, problem: messageOf(reason) }
  }
}

function pathIn(url: string): string {
  const path = url.trim().replace(/^https?:\/\/[^/?#]*|[?#].*$/gis, '')
  return path.startsWith('/') ? path : `/${path}`
}

function nearestRecords(records: readonly RouteRecord[], method: string, path: string): RouteRecord[] {
  const bare = suffixOf(path) ? path.replace(/\.\w+$/, '') : path
  const words = decodeURIComponent(bare).toLowerCase().split('/').filter(Boolean).slice(0, MOST_SEGMENTS)
  const typed = words.map((word) => word.slice(0, LONGEST_SEGMENT))
  return records
    .flatMap((record) => {
      const segments = segmentsOf(record.path)
      // Parameters fit anything, so they alone are no likeness.
      const alike = segments.some((one) => one.kind === 'static' && typed.some((word) => cost(one, word) < 1))
      if (!alike && typed.length > 0) return []
      return { record, score: editCost(segments, typed) + (record.method === method ? 0 : 0.4) }
    })
    .sort((a, b) => a.score - b.score)
    .slice(0, MOST_SUGGESTED)
    .map(({ record }) => record)
}

/** The edit distance between a route's segments and a path's. */
function editCost(segments: Segment[], words: string[]): number {
  let row = [0, ...words.map((_word, index) => index + 1)]
  for (const segment of segments) {
    const next = [row[0]! + 1]
    for (const [index, word] of words.entries()) {
      const extra = segment.kind === 'rest' ? 0 : 1
      next.push(Math.min(row[index]! + cost(segment, word), row[index + 1]! + 1, next[index]! + extra))
    }
    row = next
  }
  return row.at(-1)!
}

/** Below 1 for a likely misspelling. */
function cost({ kind, text }: Segment, word: string): number {
  if (kind !== 'static') return 0.3
  const share = distance(text.toLowerCase(), word) / Math.max(text.length, word.length)
  return share <= 0.5 ? share / 2 : 1.5
}
