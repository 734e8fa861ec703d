import type { Id } from '../../query/values.js'
import type { CollectionSchema, Session, Store, StoreCollection, StoreStatus } from '../store.js'
import { SqlCollection, type Scheduler } from './collection.js'
import type { Driver } from './driver.js'
import { Engine } from './engine.js'
import { faults } from '../faults.js'
import { Transaction } from './transaction.js'
import { Turns } from './turns.js'
import { Unit } from './unit.js'
import { WriteQueue, type Write } from './write-queue.js'

/** The store contract on any SQL database that has a driver. */
export class SqlStore implements Store {
  private readonly engine: Engine
  private readonly scheduler: Scheduler
  /** For transactions, and for every write when the database has a single writer. */
  private readonly mainQueue: WriteQueue
  private readonly queues = new Map<string, WriteQueue>()
  private readonly locks = new Map<string, Turns>()
  private closing?: Promise<void>

  constructor(private readonly driver: Driver) {
    this.engine = new Engine(driver)
    this.mainQueue = this.newQueue()
    this.scheduler = {
      view: this.engine,
      read: (work) => work(),
      write: (write) => this.write(write),
      lock: (name, work) => this.lock(name, work),
    }
  }

  collection(schema: CollectionSchema): StoreCollection {
    return new SqlCollection(this.engine, this.scheduler, schema)
  }

  collections(): Promise<string[]> {
    return this.engine.catalog.names(this.driver.reader)
  }

  async transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    this.checkOpen()
    return this.mainQueue.turns.run(() =>
      Unit.run(this.engine, 'several', (unit) => Transaction.run(unit, work)),
    )
  }

  async lock<T>(name: string, work: () => Promise<T>): Promise<T> {
    this.checkOpen()
    // One waiter from each process is enough, and on PostgreSQL each takes a connection.
    const turns = this.locks.get(name) ?? new Turns(this.driver.timeout)
    this.locks.set(name, turns)
    try {
      return await turns.run(() => this.driver.lock(name, work), { patient: true })
    } finally {
      if (turns.idle) this.locks.delete(name)
    }
  }

  async listen(collection: string, listener: (ids: Id[] | undefined) => void): Promise<() => void> {
    this.checkOpen()
    return this.driver.listen(collection, listener)
  }

  status(): Promise<StoreStatus> {
    return this.driver.status()
  }

  async backup(file: string): Promise<void> {
    this.checkOpen()
    return this.driver.backup(file)
  }

  close(): Promise<void> {
    return (this.closing ??= this.drainAndClose())
  }

  private async drainAndClose(): Promise<void> {
    const queues = [this.mainQueue, ...this.queues.values()]
    // A transaction that outlasts the timeout is rolled back by closing its connection.
    await Promise.allSettled(queues.map(({ turns }) => turns.run(async () => {})))
    await this.driver.close()
  }

  private write<T>(write: Write<T>): Promise<T> {
    if (this.closing) return Promise.reject(faults.closed())
    if (!this.driver.parallelWrites) return this.mainQueue.add(write)
    const { name } = write.schema
    let queue = this.queues.get(name)
    if (!queue) this.queues.set(name, (queue = this.newQueue()))
    return queue.add(write)
  }

  private newQueue(): WriteQueue {
    return new WriteQueue(this.engine, new Turns(this.driver.timeout))
  }

  private checkOpen(): void {
    if (this.closing) throw faults.closed()
  }
}
