import { clone, type Doc, type Id } from '../query/values.js'

/** One committed write. */
export interface Change<T = Doc> {
  type: 'insert' | 'update' | 'delete'
  id: Id
  /** The document as it is now or, for a delete, as it was last. */
  doc: T
  /** What an update replaced. */
  previous?: T
}

/** `changes` is `undefined` when anything in the collection may have changed. They are not the listener's to keep. */
export type FeedListener = (changes: readonly Change[] | undefined) => void

/** The commits of this process, by collection. */
export class ChangeFeed {
  private readonly listeners = new Map<string, Set<FeedListener>>()

  isHeard(collection: string): boolean {
    return this.listeners.has(collection)
  }

  subscribe(collection: string, listener: FeedListener): () => void {
    const listeners = this.listeners.get(collection) ?? new Set()
    this.listeners.set(collection, listeners.add(listener))
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.listeners.delete(collection)
    }
  }

  publish(collection: string, changes: readonly Change[] | undefined): void {
    for (const listener of [...(this.listeners.get(collection) ?? [])]) listener(changes)
  }
}

export function copyChange({ type, id, doc, previous }: Change): Change {
  return previous ? { type, id, doc: clone(doc), previous: clone(previous) } : { type, id, doc: clone(doc) }
}
