import type { Failure } from '../failure.js'
import type { Address } from '../serve/listening.js'

/** Tells a waiting process to load the app. */
export interface Order extends Address {
  seed?: boolean
  /** The app has been up before, in this run of `waypost dev`. */
  isRestart?: boolean
}

/** What the app's process tells `waypost dev`. */
export type Report =
  | { type: 'configured'; address: Address }
  | { type: 'imported'; file: string }
  | { type: 'ready'; port: number }
  | { type: 'failed'; failure: Failure }

/** Carries the visitor's address past the proxy. */
export const VISITOR_HEADER = 'x-waypost-visitor'
