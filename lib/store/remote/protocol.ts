import type { Doc } from '../../query/values.js'

// What the client and the default routes agree on. docs/live-queries.md has the same for readers.

/** In `Accept`, beside `application/json`: dates travel as `{"$date": …}`, and `$data` names the records' key. */
export const CLIENT_TYPE = 'application/vnd.waypost+json'
export const CLIENT_ACCEPT = `application/json, ${CLIENT_TYPE}`

/** Below the app's mount point. */
export const LIVE_PATH = '/_waypost/live'

export const MOST_QUERIES_PER_STREAM = 50

/** The members of a problem document that the client reads. */
export interface WireProblem {
  status?: number
  code?: string
  title?: string
  detail?: string
  errors?: unknown
}

/** One page of a list. */
export interface WirePage {
  rows: Doc[]
  /** The page size that the server used, which may be less than was asked for. */
  size: number
  /** Whether the list goes on after this page. */
  more: boolean
}

/** Each index is into the list as the steps before it left it. */
export type WireStep =
  | ['added' | 'changed', index: number, row: Doc]
  | ['moved', index: number, from: number]
  | ['removed', index: number]

/** The data of each event of a stream. `query` is the path as the client gave it. */
export interface WireEvents {
  open: { heartbeat: number }
  result: { query: string } & WirePage
  change: { query: string; steps: WireStep[] } & Omit<WirePage, 'rows'>
  /** The server tries again. */
  failed: { query: string; problem: WireProblem }
  /** The query has ended. */
  refused: { query: string; problem: WireProblem }
}

/** Whether the same request may well succeed a little later. */
export function isPassing(status: number): boolean {
  return status === 408 || status === 429 || status >= 500
}
