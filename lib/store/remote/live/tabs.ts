import type { News } from './read-stream.js'

/** A time, then a tab's id: the latest claim to lead wins. */
export type Term = [time: number, tab: string]

/** Each belongs to the term of one leader. */
export type TabMessage = { term: Term } & (
  | { type: 'lead' | 'resign' }
  | { type: 'want'; tab: string; queries: string[] }
  | { type: 'news'; news: News }
  | { type: 'alive'; patience: number }
)

export interface TabListener {
  message(message: TabMessage): void
  /** The page is about to be closed, cached or frozen. */
  sleep(): void
  /** The page is back, or in view. */
  wake(): void
  /** The network is back, and the page is in view. */
  online(): void
}

export const HAS_TABS = typeof document !== 'undefined' && typeof BroadcastChannel !== 'undefined'

export function compareTerms([time, tab]: Term, [otherTime, otherTab]: Term): number {
  return time - otherTime || Number(tab > otherTab) - Number(tab < otherTab)
}

/** The other tabs of this browser that ask the same server with the same headers. Outside a page there are none. */
export class Tabs {
  readonly #channel: BroadcastChannel | undefined
  readonly #listening = new AbortController()

  constructor(
    readonly name: string,
    listener: TabListener,
  ) {
    if (!HAS_TABS) return
    const options = { signal: this.#listening.signal }
    // Not Web Locks: they need HTTPS, and it is plain HTTP that has just six connections.
    this.#channel = new BroadcastChannel(name)
    this.#channel.onmessage = ({ data }) => listener.message(data as TabMessage)
    addEventListener('pagehide', () => listener.sleep(), options)
    addEventListener('pageshow', ({ persisted }) => persisted && listener.wake(), options)
    addEventListener('online', () => document.hidden || listener.online(), options)
    document.addEventListener('freeze', () => listener.sleep(), options)
    document.addEventListener('resume', () => listener.wake(), options)
    document.addEventListener('visibilitychange', () => document.hidden || listener.wake(), options)
  }

  post(message: TabMessage): void {
    this.#channel?.postMessage(message)
  }

  close(): void {
    this.#channel?.close()
    this.#listening.abort()
  }
}
