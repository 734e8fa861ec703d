import type { Row } from '../../query/selection.js'
import type { Id } from '../../query/values.js'
import type { MemoryIndex } from './memory-index.js'
import type { Table } from './table.js'

/**
 * Writes happen in place, one writer at a time. The journal holds what they replaced: that undoes them,
 * and lets readers outside the transaction go on seeing the last commit.
 */
export class Journal {
  private undos: (() => void)[] = []
  /** The committed row, or `undefined` if there was none, for each id written since. */
  readonly committedRows = new Map<Table, Map<Id, Row | undefined>>()
  readonly committedIndexes = new Map<Table, ReadonlyMap<string, MemoryIndex>>()
  readonly raisedCounters = new Set<Table>()

  get mark(): number {
    return this.undos.length
  }

  hasTouched(table: Table): boolean {
    return this.committedRows.has(table) || this.committedIndexes.has(table) || this.raisedCounters.has(table)
  }

  onRollback(undo: () => void): void {
    this.undos.push(undo)
  }

  rememberRow(table: Table, id: Id, row: Row | undefined): void {
    const rows = this.committedRows.get(table) ?? new Map<Id, Row | undefined>()
    this.committedRows.set(table, rows)
    if (!rows.has(id)) rows.set(id, row)
  }

  rollBackTo(mark: number): void {
    while (this.undos.length > mark) this.undos.pop()!()
  }

  commit(): void {
    this.undos = []
    this.committedRows.clear()
    this.committedIndexes.clear()
    this.raisedCounters.clear()
  }
}
