import { blocked, translate } from './errors.js'
import { createObjectStores, FORMAT, OBJECT_STORES } from './format.js'
import type { Address } from './url.js'

const LOST = ['InvalidStateError', 'UnknownError']

/** One opening of the IndexedDB database. It gives way to a tab that upgrades or deletes it. */
export class Connection {
  isOpen = true

  private constructor(
    private readonly database: IDBDatabase,
    private readonly location: string,
  ) {
    database.onversionchange = database.onclose = () => this.close()
  }

  static async open(address: Address): Promise<Connection> {
    try {
      return new Connection(await openInTime(address), address.location)
    } catch (error) {
      throw translate(error, address.location)
    }
  }

  /** One moment of the database. `look` may await only its own requests, or the transaction ends. */
  async read<T>(look: (transaction: IDBTransaction) => Promise<T>): Promise<T> {
    try {
      return await look(this.database.transaction(OBJECT_STORES))
    } catch (error) {
      throw this.failure(error)
    }
  }

  /** All or nothing. Resolves once it is on the disk. */
  async write(fill: (transaction: IDBTransaction) => void): Promise<void> {
    try {
      const transaction = this.database.transaction(OBJECT_STORES, 'readwrite', { durability: 'strict' })
      await new Promise((resolve, reject) => {
        transaction.oncomplete = resolve
        transaction.onabort = () => reject(transaction.error)
        try {
          fill(transaction)
        } catch (error) {
          reject(error)
          transaction.abort()
        }
      })
    } catch (error) {
      throw this.failure(error)
    }
  }

  close(): void {
    this.isOpen = false
    this.database.close()
  }

  private failure(error: unknown): Error {
    // Safari drops the connection of a page in the background, at times with no 'close' event.
    if (LOST.includes((error as DOMException | null)?.name as string)) this.close()
    return translate(error, this.location)
  }
}

export function resultOf<T>(request: IDBRequest): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result as T)
    request.onerror = () => reject(request.error)
  })
}

// A request that is queued behind another tab's blocked one gets no event at all, not even 'blocked'.
function openInTime({ name, location, timeout }: Address): Promise<IDBDatabase> {
  const request = indexedDB.open(name, FORMAT)
  request.onupgradeneeded = () => createObjectStores(request.result)
  const opening = resultOf<IDBDatabase>(request)
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(blocked(location, timeout))
      request.onsuccess = () => request.result.close()
    }, timeout)
    void opening.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}
