import { compareText } from '../../query/compare.js'
import type { Awaitable } from '../../support/thenable.js'
import type { CollectionSchema, Session, StoreCollection } from '../store.js'
import { MemoryCollection } from './memory-collection.js'
import { TableView } from './table-view.js'
import type { Table } from './table.js'
import type { Tables } from './tables.js'
import { Turns } from './turns.js'

/** The store itself, or one transaction in it. */
export class MemorySession implements Session {
  protected readonly turns = new Turns()

  constructor(
    private readonly all: Tables,
    private readonly inTransaction: boolean,
  ) {}

  collection(schema: CollectionSchema): StoreCollection {
    return new MemoryCollection(this, schema)
  }

  async collections(): Promise<string[]> {
    return [...(await this.tables()).keys()].sort(compareText)
  }

  transaction<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.write(async () => {
      const inner = new MemorySession(this.all, true)
      try {
        return await work(inner)
      } finally {
        await inner.turns.idle()
      }
    })
  }

  async tables(): Promise<ReadonlyMap<string, Table>> {
    return this.inTransaction ? this.turns.take(() => this.all.current) : this.all.committed
  }

  async read<T>(schema: CollectionSchema, look: (view: TableView) => T): Promise<T> {
    const { all } = this
    if (this.inTransaction) return this.turns.take(() => look(new TableView(all.peek(schema))))
    return look(new TableView(all.peek(schema, all.committed), all.journal))
  }

  /** All or nothing. */
  write<T>(work: (tables: Tables) => Awaitable<T>): Promise<T> {
    return this.turns.take(async () => {
      try {
        return await this.all.attempt(work)
      } finally {
        if (!this.inTransaction) this.all.commit()
      }
    })
  }
}
