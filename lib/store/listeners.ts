import type { Id } from '../query/values.js'

export type Listener = (ids: Id[] | undefined) => void

/** Who listens to which collection. */
export class Listeners {
  private readonly byCollection = new Map<string, Set<Listener>>()

  get empty(): boolean {
    return this.byCollection.size === 0
  }

  collections(): string[] {
    return [...this.byCollection.keys()]
  }

  has(collection: string): boolean {
    return this.byCollection.has(collection)
  }

  /** Returns the function that takes the listener off again. `onLast` follows when that leaves the collection none. */
  add(collection: string, listener: Listener, onLast: () => void): () => void {
    const listeners = this.byCollection.get(collection) ?? new Set()
    // A wrapper, so that one function can be added twice.
    const entry: Listener = (ids) => listener(ids)
    this.byCollection.set(collection, listeners.add(entry))
    return () => {
      if (!listeners.delete(entry) || listeners.size > 0) return
      this.byCollection.delete(collection)
      onLast()
    }
  }

  tell(collection: string, ids: readonly Id[] | undefined): void {
    // A change to indexes or to the id counter has no ids, and is nothing that a query could see.
    if (ids?.length === 0) return
    for (const listener of this.byCollection.get(collection) ?? []) listener(ids && [...ids])
  }
}
