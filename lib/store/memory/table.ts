import { ConflictError } from '../../query/errors.js'
import type { Row } from '../../query/selection.js'
import { clone, type Doc, type Id } from '../../query/values.js'
import type { IndexDefinition } from '../store.js'
import type { Journal } from './journal.js'
import { MemoryIndex } from './memory-index.js'

/** The rows of one collection. A row is never altered, only replaced. */
export class Table {
  indexes: ReadonlyMap<string, MemoryIndex> = new Map()
  lastId = 0
  lastSeq = 0
  private byId = new Map<Id, Row>()
  private inOrder = true

  constructor(
    readonly name: string,
    readonly primaryKey: string,
    private readonly journal: Journal,
  ) {}

  get(id: Id): Row | undefined {
    return this.byId.get(id)
  }

  idOf(row: Row): Id {
    return row.doc[this.primaryKey] as Id
  }

  /** In insertion order. */
  rows(): Iterable<Row> {
    if (!this.inOrder) this.byId = new Map([...this.byId].sort(([, a], [, b]) => a.seq - b.seq))
    this.inOrder = true
    return this.byId.values()
  }

  async insert(doc: Doc): Promise<Doc> {
    const id = (doc[this.primaryKey] ?? this.lastId + 1) as Id
    if (id === Number.MAX_SAFE_INTEGER + 1) {
      const detail = `'${this.name}' has run out of integer ids. Give each new document its id.`
      throw new ConflictError(this.name, [this.primaryKey], { detail })
    }
    if (this.byId.has(id)) throw new ConflictError(this.name, [this.primaryKey])
    if (typeof id === 'number') this.reserveIds(id)
    return this.replace({ seq: ++this.lastSeq, doc: { [this.primaryKey]: id, ...doc } })
  }

  /** Stores a copy of the document, and gives the document back. */
  async replace({ seq, doc }: Row): Promise<Doc> {
    const row = { seq, doc: clone(doc) }
    for (const index of this.indexes.values()) await this.admit(index, row)
    this.write(this.idOf(row), row)
    return doc
  }

  /** Like `replace`, but the rows may trade unique values. */
  async replaceAll(rows: readonly Row[]): Promise<void> {
    const mayTrade = rows.length > 1 && [...this.indexes.values()].some(({ definition }) => definition.unique)
    if (mayTrade) for (const row of rows) this.remove(row)
    for (const row of rows) await this.replace(row)
    if (mayTrade) this.inOrder = false
  }

  remove(row: Row): void {
    this.write(this.idOf(row), undefined)
  }

  /** Takes over rows that were written and checked elsewhere. An id without a row was deleted. */
  async adopt(rows: ReadonlyMap<Id, Row | undefined>): Promise<void> {
    // All leave first, since two of them may have swapped a unique key.
    for (const id of rows.keys()) if (this.byId.has(id)) this.write(id, undefined)
    for (const [id, row] of rows) {
      if (!row) continue
      for (const index of this.indexes.values()) await index.learnCommitted(row)
      this.write(id, row)
    }
    this.inOrder = false
  }

  reserveIds(lastId: number): void {
    const before = this.lastId
    this.journal.raisedCounters.add(this)
    this.journal.onRollback(() => (this.lastId = before))
    this.lastId = Math.max(before, lastId)
  }

  async addIndex(definition: IndexDefinition): Promise<void> {
    const index = new MemoryIndex(definition)
    for (const row of this.rows()) {
      await this.admit(index, row)
      index.add(row)
    }
    this.keepIndexes([...this.indexes, [definition.name, index]])
  }

  dropIndex(name: string): void {
    this.keepIndexes([...this.indexes].filter(([other]) => other !== name))
  }

  private keepIndexes(indexes: [string, MemoryIndex][]): void {
    const before = this.indexes
    if (!this.journal.committedIndexes.has(this)) this.journal.committedIndexes.set(this, before)
    this.journal.onRollback(() => (this.indexes = before))
    this.indexes = new Map(indexes)
  }

  private async admit(index: MemoryIndex, row: Row): Promise<void> {
    await index.learn(row)
    if (!index.clashes(row)) return
    const fields = index.definition.fields.map(({ path }) => path.join('.'))
    throw new ConflictError(this.name, fields)
  }

  private write(id: Id, row: Row | undefined): void {
    const previous = this.byId.get(id)
    this.journal.rememberRow(this, id, previous)
    this.journal.onRollback(() => {
      this.swap(id, row, previous)
      // A Map puts a key that comes back at its end.
      if (!row) this.inOrder = false
    })
    this.swap(id, previous, row)
  }

  private swap(id: Id, leaving: Row | undefined, coming: Row | undefined): void {
    for (const index of this.indexes.values()) {
      if (leaving) index.remove(leaving)
      if (coming) index.add(coming)
    }
    if (coming) this.byId.set(id, coming)
    else this.byId.delete(id)
  }
}
