import { WaypostError } from '../../support/errors.js'
import type { CollectionSchema, Session, StoreCollection } from '../store.js'
import { SqlCollection, type Scheduler } from './collection.js'
import { Turns } from './turns.js'
import type { Unit } from './unit.js'
import type { Write } from './write-queue.js'

/** One level of a transaction. Its calls take turns, because they share a connection and a stack of savepoints. */
export class Transaction implements Session, Scheduler {
  private readonly turns: Turns
  private ended = false

  private constructor(readonly view: Unit) {
    this.turns = new Turns(view.engine.driver.timeout)
  }

  static async run<T>(unit: Unit, work: (session: Session) => Promise<T>): Promise<T> {
    const transaction = new Transaction(unit)
    try {
      return await work(transaction)
    } finally {
      // Calls that were made and not awaited still belong to it.
      await transaction.turns.run(async () => (transaction.ended = true), { patient: true })
    }
  }

  collection(schema: CollectionSchema): StoreCollection {
    return new SqlCollection(this.view.engine, this, schema)
  }

  collections(): Promise<string[]> {
    return this.read(() => this.view.names())
  }

  transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.read(() => this.view.savepoint(() => Transaction.run(this.view, work)))
  }

  read<T>(work: () => Promise<T>): Promise<T> {
    return this.turns.run(() => {
      if (!this.ended) return work()
      throw new WaypostError(
        'STORE_TRANSACTION_ENDED',
        'This call came after its transaction had ended. Await every call inside the transaction.',
      )
    })
  }

  write<T>(write: Write<T>): Promise<T> {
    return this.read(() => this.view.savepoint(() => write.run(this.view)))
  }
}
