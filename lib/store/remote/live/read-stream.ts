import { decode } from '../../../query/codec.js'
import type { Doc } from '../../../query/values.js'
import { badResponse } from '../errors.js'
import {
  LIVE_PATH,
  MOST_QUERIES_PER_STREAM,
  type WireEvents,
  type WirePage,
  type WireProblem,
  type WireStep,
} from '../protocol.js'
import { noAnswer, problemOf, retryAfter, type Identity, type Transport } from '../transport.js'

/** Below the 8 KB that proxies allow a request line. */
const LONGEST_URL = 6000

/** What a stream tells of a query. It is whole in itself, so it can be passed to another tab. */
export type News = { query: string } & ({ page: WirePage } | { problem: WireProblem; final: boolean })

export interface StreamListener {
  news(news: News): void
  /** Something came. If nothing more does for this many milliseconds, the connection is dead. */
  alive(patience: number): void
}

/** Why a stream ended, if not in good order. */
export interface StreamEnd {
  problem?: WireProblem
  wait?: number
}

/** The queries, in as few groups as one stream each can carry. */
export function inStreams(queries: readonly string[]): string[][] {
  const groups: string[][] = []
  for (const query of queries) {
    const last = groups.at(-1)
    const fits =
      last && last.length < MOST_QUERIES_PER_STREAM && pathFor([...last, query]).length <= LONGEST_URL
    if (fits) last.push(query)
    else groups.push([query])
  }
  return groups
}

/** Reads one stream to its end, and never rejects. With `fetch`, since an EventSource sends no headers. */
export async function readStream(
  transport: Transport,
  { headers, credentials }: Identity,
  queries: string[],
  controller: AbortController,
  listener: StreamListener,
): Promise<StreamEnd> {
  let timer: ReturnType<typeof setTimeout> | undefined
  let patience = transport.timeLimit
  let timedOut = false
  const wait = (): void => {
    clearTimeout(timer)
    if (patience > 0) timer = setTimeout(() => ((timedOut = true), controller.abort()), patience)
  }
  try {
    wait()
    const response = await fetch(transport.base + pathFor(queries), {
      headers: { ...headers, accept: 'text/event-stream' },
      credentials,
      signal: controller.signal,
      cache: 'no-store',
      redirect: 'manual',
    })
    if (!response.ok)
      return { problem: problemOf(response, await response.text()), wait: retryAfter(response) }
    if (!response.headers.get('content-type')?.startsWith('text/event-stream')) {
      const { code, detail } = badResponse(LIVE_PATH, 'event stream')
      return { problem: { code, detail } }
    }

    const pages = new Map<string, WirePage>()
    for await (const events of eventsOf(response.body!)) {
      for (const [name, data] of events) {
        if (name === 'open') patience = 2.5 * (data as WireEvents['open']).heartbeat + 1000
        // The cookies or the token may have been renewed since this stream began. Only a new stream can tell.
        else if (name === 'refused' && pages.has((data as WireEvents['refused']).query)) return {}
        else tell(name, data, pages, listener)
      }
      wait()
      listener.alive(patience)
    }
    return {}
  } catch (cause) {
    const advice = timedOut ? ' If other requests work, look for a proxy that buffers event streams.' : ''
    const { code, detail } = noAnswer(`GET ${transport.base}${LIVE_PATH}`, cause, timedOut, advice)
    return { problem: { code, detail } }
  } finally {
    clearTimeout(timer)
  }
}

function tell(name: string, data: unknown, pages: Map<string, WirePage>, listener: StreamListener): void {
  if (name === 'failed' || name === 'refused') {
    listener.news({ ...(data as WireEvents['failed']), final: name === 'refused' })
  } else if (name === 'result' || name === 'change') {
    const { query, size, more, rows, steps } = data as WireEvents['result'] & WireEvents['change']
    const page = { rows: rows ?? applySteps(pages.get(query)!.rows, steps), size, more }
    pages.set(query, page)
    listener.news({ query, page })
  }
}

function applySteps(before: Doc[], steps: WireStep[]): Doc[] {
  const rows = [...before]
  for (const step of steps) {
    if (step[0] === 'moved') rows.splice(step[1], 0, ...rows.splice(step[2], 1))
    else if (step[0] === 'removed') rows.splice(step[1], 1)
    else rows.splice(step[1], step[0] === 'changed' ? 1 : 0, step[2])
  }
  return rows
}

/** The events that each chunk completes. A heartbeat gives none. */
async function* eventsOf(
  body: NonNullable<Response['body']>,
): AsyncGenerator<[name: string, data: unknown][]> {
  // A reader, since Safari cannot iterate over a stream.
  const reader = body.pipeThrough(new TextDecoderStream()).getReader()
  let unfinished = ''
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const blocks = (unfinished + chunk.value).split('\n\n')
    unfinished = blocks.pop()!
    yield blocks.flatMap((block) => {
      // `s`, because JSON leaves U+2028 as it is.
      const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(block) ?? []
      return name ? [[name, decode(data!)] as [string, unknown]] : []
    })
  }
}

function pathFor(queries: readonly string[]): string {
  return `${LIVE_PATH}?${new URLSearchParams(queries.map((query) => ['query', query]))}`
}
