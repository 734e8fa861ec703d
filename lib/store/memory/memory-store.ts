import type { OpenStore, Store, StoreStatus } from '../store.js'
import { MemorySession } from './memory-session.js'
import { Tables } from './tables.js'
import { Turns } from './turns.js'

class MemoryStore extends MemorySession implements Store {
  private readonly locks = new Map<string, { turns: Turns; takers: number }>()

  async lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    const lock = this.locks.get(name) ?? { turns: new Turns(), takers: 0 }
    this.locks.set(name, lock)
    lock.takers++
    try {
      return await lock.turns.take(work)
    } finally {
      if (--lock.takers === 0) this.locks.delete(name)
    }
  }

  async status(): Promise<StoreStatus> {
    return { store: 'memory' }
  }

  close(): Promise<void> {
    return this.turns.idle()
  }
}

/** Each call gives a new, empty store. */
export const openMemory: OpenStore = async () => new MemoryStore(new Tables(), false)
