import type { Awaitable } from '../../support/thenable.js'
import { faults } from '../faults.js'
import type { Listener } from '../listeners.js'
import { MemorySession } from '../memory/memory-session.js'
import type { TableView } from '../memory/table-view.js'
import type { Table } from '../memory/table.js'
import type { Tables } from '../memory/tables.js'
import type { CollectionSchema, OpenStore, Store, StoreStatus } from '../store.js'
import { translate, unsupported } from './errors.js'
import { FORMAT } from './format.js'
import { Replica } from './replica.js'
import { parseUrl, type Address } from './url.js'

/** A tab can end between its commit and its message, and a frozen one misses messages. */
const POLL = 1000

class IndexedDbStore extends MemorySession implements Store {
  private poll: ReturnType<typeof setInterval> | undefined

  constructor(
    private readonly address: Address,
    private readonly replica: Replica,
    private readonly channel: BroadcastChannel,
  ) {
    super(replica.tables, false)
    channel.onmessage = () => this.lookForNews()
  }

  override async tables(): Promise<ReadonlyMap<string, Table>> {
    await this.replica.catchUp()
    return super.tables()
  }

  override async read<T>(schema: CollectionSchema, look: (view: TableView) => T): Promise<T> {
    await this.replica.catchUp()
    return super.read(schema, look)
  }

  override write<T>(work: (tables: Tables) => Awaitable<T>): Promise<T> {
    const { timeout } = this.address
    return this.turns.take(() =>
      this.holding('write', AbortSignal.timeout(timeout), () => this.replica.write(work)),
    )
  }

  lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    return this.holding(`lock:${name}`, undefined, work)
  }

  async listen(collection: string, listener: Listener): Promise<() => void> {
    const { listeners } = this.replica
    if (listeners.empty) this.poll = setInterval(() => this.lookForNews(), POLL)
    return listeners.add(collection, listener, () => listeners.empty && clearInterval(this.poll))
  }

  async status(): Promise<StoreStatus> {
    await this.replica.catchUp()
    return { store: 'indexeddb', location: this.address.location, format: FORMAT }
  }

  async close(): Promise<void> {
    clearInterval(this.poll)
    await this.turns.idle()
    await this.replica.close()
    this.channel.close()
  }

  private lookForNews(): void {
    const { listeners } = this.replica
    if (listeners.empty) return
    this.replica.catchUp().catch(() => {
      // Each live query then reads for itself, and reports the failure if it lasts.
      for (const collection of listeners.collections()) listeners.tell(collection, undefined)
    })
  }

  /** The browser takes a Web Lock back from a tab that closes or crashes. */
  private async holding<T>(
    lock: string,
    signal: AbortSignal | undefined,
    work: () => Promise<T>,
  ): Promise<T> {
    const { name, location, timeout } = this.address
    let granted = false
    try {
      // No database has a `?` in its name.
      return await navigator.locks.request(`${name}?${lock}`, { signal }, () => {
        granted = true
        return work()
      })
    } catch (error) {
      if (granted) throw error
      throw signal?.aborted ? faults.locked(timeout) : translate(error, location)
    }
  }
}

export const openIndexedDb: OpenStore = async (url) => {
  const address = parseUrl(url)
  if (!('indexedDB' in globalThis) || !navigator.locks) throw unsupported()
  const channel = new BroadcastChannel(address.name)
  const store = new IndexedDbStore(address, new Replica(address, () => channel.postMessage(null)), channel)
  try {
    await store.status()
    return store
  } catch (error) {
    await store.close()
    throw error
  }
}
