import type { Doc, Id } from '../../query/values.js'
import { WaypostError } from '../../support/errors.js'
import { suggest } from '../../support/suggest.js'
import { checkArgument, FUNCTION } from '../options.js'
import { castId } from './cast-fields.js'
import type { Model } from './model.js'
import { same } from './record-state.js'

export type Listener = (...args: unknown[]) => unknown

const EVENTS = ['insert', 'update', 'delete', 'change']

/** Hears committed writes, on whichever database the class is registered. Returns a function that stops it. */
export function onEvent(model: Model, event: string, listener: Listener): () => void {
  checkArgument('A listener', listener, FUNCTION)
  const toRecord = (doc: Doc): object => model.toRecord(doc)
  if (String(event).startsWith('change:')) return onAttribute(model, event.slice('change:'.length), listener)
  if (!EVENTS.includes(event)) {
    const hint = suggest(String(event), [...EVENTS, 'change:<attribute>'])
    throw new WaypostError('RESOURCE_INVALID', `${model.name} has no event '${event}'.${hint}`)
  }
  return model.subscribe((collection) =>
    event === 'change'
      ? collection.on(event, ({ doc, previous, ...change }) =>
          listener({ ...change, doc: toRecord(doc), ...(previous && { previous: toRecord(previous) }) }),
        )
      : collection.on(event as 'update', (...docs) => listener(...docs.map(toRecord))),
  )
}

export function onRecord(model: Model, id: unknown, listener: Listener): () => void {
  checkArgument('A listener', listener, FUNCTION)
  return model.subscribe((collection) =>
    collection.watch(castId(model.Class, id) ?? (id as Id), (...docs) =>
      listener(...docs.map((doc) => doc && model.toRecord(doc))),
    ),
  )
}

function onAttribute(model: Model, name: string, listener: Listener): () => void {
  model.attribute(name)
  return model.subscribe((collection) =>
    collection.on('update', (doc, previous) => {
      if (same(doc[name], previous[name])) return
      const [record, old] = [model.toRecord(doc), model.toRecord(previous)]
      // A default that is stored for the first time changes nothing.
      if (!same(record[name], old[name])) return listener(record, record[name], old[name])
    }),
  )
}
