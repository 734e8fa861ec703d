import type { Awaitable } from '../../support/thenable.js'
import { wrongPrimaryKey } from '../errors.js'
import type { CollectionSchema } from '../store.js'
import { Journal } from './journal.js'
import { Table } from './table.js'

/** Every table of one store. The maps are replaced, never altered, so that the two can be one between writes. */
export class Tables {
  readonly journal = new Journal()
  current: ReadonlyMap<string, Table> = new Map()
  committed = this.current

  /** The table, or an empty one that is not kept. */
  peek({ name, primaryKey }: CollectionSchema, among = this.current): Table {
    const table = among.get(name) ?? new Table(name, primaryKey, this.journal)
    if (table.primaryKey === primaryKey) return table
    throw wrongPrimaryKey(name, table.primaryKey, primaryKey)
  }

  ensure(schema: CollectionSchema): Table {
    const table = this.peek(schema)
    if (!this.current.has(schema.name)) this.keep([...this.current, [schema.name, table]])
    return table
  }

  drop(name: string): void {
    this.keep([...this.current].filter(([other]) => other !== name))
  }

  /** Undoes what `work` wrote, if it fails. */
  async attempt<T>(work: (tables: Tables) => Awaitable<T>): Promise<T> {
    const { mark } = this.journal
    try {
      return await work(this)
    } catch (error) {
      this.journal.rollBackTo(mark)
      throw error
    }
  }

  commit(): void {
    this.committed = this.current
    this.journal.commit()
  }

  private keep(tables: [string, Table][]): void {
    const before = this.current
    this.journal.onRollback(() => (this.current = before))
    this.current = new Map(tables)
  }
}
