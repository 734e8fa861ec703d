import type { Doc } from '../../query/values.js'
import { checkObserver, type Observer, type Subscription } from '../live/observer.js'
import type { Query } from '../query.js'
import type { Row } from './record-state.js'

interface RecordSource {
  ready(): Promise<{ query: Query }>
  present(docs: Doc[]): Promise<Row[]>
}

/** Observes a query of documents, and tells `observer` of records. Making them takes time, so the calls queue. */
export function observeRecords({ ready, present }: RecordSource, observer: Observer<Row>): Subscription {
  checkObserver(observer)
  let stopped = false
  let subscription: Subscription | undefined
  let queue: Promise<unknown> = Promise.resolve()

  const stop = (): void => {
    stopped = true
    subscription?.stop()
  }
  // With a step lost, the observer's list could never be right again.
  const fail = (error: unknown): void => {
    if (stopped) return
    stop()
    if (!observer.error) throw error
    observer.error(error)
  }
  // The result goes back to the database, which logs what a callback throws.
  const relay = (docs: Doc[], tell: (records: Row[]) => unknown): Promise<unknown> => {
    const told = queue
      .then(() => (stopped ? [] : present(docs)))
      .then((records) => ({ result: stopped || tell(records) }), fail)
    queue = told.catch(() => {})
    return told.then((outcome) => outcome?.result)
  }
  const relayed: Observer<Doc> = {
    initial: observer.initial && ((docs) => relay(docs, (records) => observer.initial!(records))),
    added: observer.added && ((doc, index) => relay([doc], ([record]) => observer.added!(record!, index))),
    changed:
      observer.changed &&
      ((doc, index, previous) =>
        relay([doc, previous], ([record, old]) => observer.changed!(record!, index, old!))),
    moved:
      observer.moved &&
      ((doc, index, from) => relay([doc], ([record]) => observer.moved!(record!, index, from))),
    removed:
      observer.removed && ((doc, index) => relay([doc], ([record]) => observer.removed!(record!, index))),
    error: observer.error && ((error) => observer.error!(error)),
  }
  ready()
    .then(({ query }) => stopped || (subscription = query.observe(relayed)))
    .catch(fail)
    .catch((error) => console.error(error))
  return { stop }
}
