import { canonical } from '../../query/codec.js'
import { conjuncts, type Condition } from '../../query/condition.js'
import { orderOf, select, type Row } from '../../query/selection.js'
import type { Id, Value } from '../../query/values.js'
import { noSearchIndex, noTermsIndex, termsUnknown } from '../errors.js'
import type { Explanation, StoreQuery } from '../store.js'
import type { Journal } from './journal.js'
import type { MemoryIndex } from './memory-index.js'
import type { Table } from './table.js'

/** Reads a table: as it is now, or, given the journal, as it was at the last commit. */
export class TableView {
  readonly indexes: ReadonlyMap<string, MemoryIndex>
  private readonly replaced: ReadonlyMap<Id, Row | undefined> | undefined

  constructor(
    readonly table: Table,
    journal?: Journal,
  ) {
    this.indexes = journal?.committedIndexes.get(table) ?? table.indexes
    this.replaced = journal?.committedRows.get(table)
  }

  get(id: Id): Row | undefined {
    return this.replaced?.has(id) ? this.replaced.get(id) : this.table.get(id)
  }

  find(query: StoreQuery): Row[] {
    let rows = this.inOrder(this.narrow(query)?.rows())
    if (query.terms) {
      const [index, keys] = [this.termsIndex(query.terms.index), new Set(query.terms.keys.map(canonical))]
      rows = [...rows].filter((row) => index.keysOf(row).some((key) => keys.has(key)))
    }
    if (query.search) {
      const index = this.searchIndex()
      const scored = [...rows].map((row) => ({ row, score: score(index.keysOf(row), query.search!) }))
      if (!orderOf(query).sorted) scored.sort((a, b) => b.score - a.score)
      rows = scored.filter(({ score }) => score > 0).map(({ row }) => row)
    }
    return select(rows, query)
  }

  explain(query: StoreQuery): Explanation {
    const leftover = conjuncts(query.where).map((part) =>
      'path' in part ? `${part.op} ${part.path.join('.')}` : part.op,
    )
    if (orderOf(query).sorted) leftover.push('sort')
    if (query.limit !== undefined || query.skip > 0) leftover.push('limit')
    const index = this.narrow(query)?.index
    return index === undefined ? { leftover } : { index, leftover }
  }

  /** An index that gives every row the query could select, and perhaps more. */
  private narrow({ where, search, terms }: StoreQuery): { index: string; rows(): Row[] } | undefined {
    const through = (index: MemoryIndex, keys: readonly string[]) => ({
      index: index.definition.name,
      rows: () => index.rowsWith(keys),
    })
    if (search) return through(this.searchIndex(), search.slice(0, 1))
    if (terms) return through(this.termsIndex(terms.index), terms.keys.map(canonical))
    const { primaryKey } = this.table
    const ids = wantedValues(where, primaryKey) as Id[] | undefined
    if (ids)
      return { index: primaryKey, rows: () => [...new Set(ids)].flatMap((id) => this.table.get(id) ?? []) }
    for (const index of this.indexes.values()) {
      const { kind, fields } = index.definition
      const values = kind === 'values' ? wantedValues(where, fields[0]!.path.join('.')) : undefined
      if (values) return through(index, values.map(canonical))
    }
    return undefined
  }

  private inOrder(narrowed: Row[] | undefined): Iterable<Row> {
    const { table, replaced } = this
    if (!replaced) return narrowed?.sort(bySeq) ?? table.rows()
    const untouched = [...(narrowed ?? table.rows())].filter((row) => !replaced.has(table.idOf(row)))
    return [...untouched, ...replaced.values()].filter((row) => row !== undefined).sort(bySeq)
  }

  private searchIndex(): MemoryIndex {
    for (const index of this.indexes.values()) if (index.definition.kind === 'search') return index
    throw noSearchIndex(this.table.name)
  }

  private termsIndex(name: string): MemoryIndex {
    const index = this.indexes.get(name)
    if (index?.definition.kind !== 'terms') throw noTermsIndex(this.table.name, name)
    if (!index.definition.terms) throw termsUnknown(this.table.name, name)
    return index
  }
}

/** The values that the filter allows a field, if it lists them. A whole array is no key of an index. */
function wantedValues(where: Condition, field: string): readonly Value[] | undefined {
  for (const part of conjuncts(where)) {
    if ((part.op !== 'eq' && part.op !== 'in') || part.path.join('.') !== field) continue
    const values = part.op === 'eq' ? [part.value] : part.values
    if (!values.some(Array.isArray)) return values
  }
  return undefined
}

/** Higher the more often the words occur and the shorter the text. 0 if one of them is missing. */
function score(text: readonly string[], words: readonly string[]): number {
  const counts = words.map((word) => text.filter((other) => other === word).length)
  if (counts.includes(0)) return 0
  return counts.reduce((sum, count) => sum + count / (count + 1 + Math.log(text.length)), 0)
}

function bySeq(a: Row, b: Row): number {
  return a.seq - b.seq
}
