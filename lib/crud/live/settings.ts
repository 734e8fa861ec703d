/** The `live` setting. Times are in milliseconds. */
export interface LiveSettings {
  /** Between the comments that keep an idle stream open. */
  heartbeatTime: number
  /** The longest that a query goes without its request being run again. */
  checkTime: number
  /** For how long after a check changes are sent without another. */
  trustTime: number
  /** When a stream is ended, so that its client comes back with the cookies and headers that it has by then. */
  streamTime: number
  /** The most live queries in one process. */
  subscriptions: number
  /** The most of them from one client address. */
  perClient: number
}

export const DEFAULT_LIVE: LiveSettings = {
  heartbeatTime: 15_000,
  checkTime: 30_000,
  trustTime: 0,
  streamTime: 300_000,
  subscriptions: 20_000,
  perClient: 5000,
}
