import type { Id } from '../query/values.js'
import { unsupported } from '../store/remote/errors.js'
import { copyChange, type Change } from './change-feed.js'
import { checkArgument, FUNCTION } from './options.js'
import { isPossibleId, type Source } from './source.js'

/** The listener of each event. */
export interface CollectionEvents<T> {
  insert(doc: T): unknown
  update(doc: T, previous: T): unknown
  delete(doc: T): unknown
  change(change: Change<T>): unknown
}

const EVENTS: unknown[] = ['insert', 'update', 'delete', 'change']

export function onEvent(
  source: Source,
  event: string,
  listener: (...args: unknown[]) => unknown,
): () => void {
  checkArgument('An event', event, [
    "'insert', 'update', 'delete' or 'change'",
    (name) => EVENTS.includes(name),
  ])
  checkArgument('A listener', listener, FUNCTION)
  if (event === 'change') return listen(source, () => true, listener)
  return listen(
    source,
    ({ type }) => type === event,
    ({ doc, previous }) => (previous ? listener(doc, previous) : listener(doc)),
  )
}

export function onDocument<T>(
  source: Source,
  id: Id,
  listener: (doc?: T, previous?: T) => unknown,
): () => void {
  checkArgument('The id to watch', id, ['a string or an integer', isPossibleId])
  checkArgument('A listener', listener, FUNCTION)
  return listen<T>(
    source,
    (change) => change.id === id,
    ({ type, doc, previous }) => (type === 'delete' ? listener(undefined, doc) : listener(doc, previous)),
  )
}

/** Most writes to a remote database are other people's, and a listener would never hear of them. */
export function refuseRemoteEvents(isRemote: boolean | undefined): void {
  if (isRemote) throw unsupported('on() or watch()', 'Use find().observe().')
}

function listen<T>(
  source: Source,
  wanted: (change: Change) => boolean,
  listener: (change: Change<T>) => unknown,
): () => void {
  refuseRemoteEvents(source.engine.store.remote)
  let stopped = false
  const deliver = (change: Change) => {
    const { doc, previous, ...rest } = copyChange(change)
    return listener({
      ...rest,
      doc: source.present<T>(doc),
      ...(previous && { previous: source.present<T>(previous) }),
    })
  }
  const unsubscribe = source.engine.feed.subscribe(source.schema.name, (changes = []) => {
    for (const change of changes) if (!stopped && wanted(change)) source.engine.notify(() => deliver(change))
  })
  return () => {
    stopped = true
    unsubscribe()
  }
}
