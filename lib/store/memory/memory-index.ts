import { canonical } from '../../query/codec.js'
import { indexKeys, uniqueKeys } from '../../query/index-keys.js'
import type { Row } from '../../query/selection.js'
import { clone } from '../../query/values.js'
import { wordsAt } from '../../query/words.js'
import type { IndexDefinition } from '../store.js'

/** Rows by key. A `values` index is keyed by its first field, which serves equality. */
export class MemoryIndex {
  private readonly rowsByKey = new Map<string, Set<Row>>()
  private readonly owners = new Map<string, Row>()
  // Kept after a row is removed, for a rollback and for readers outside the transaction.
  private readonly keysByRow = new WeakMap<Row, { keys: string[]; unique: string[] }>()

  constructor(public definition: IndexDefinition) {}

  /** Works out the keys of a row, which the other methods need. */
  async learn(row: Row): Promise<void> {
    const { kind, fields, unique, terms } = this.definition
    const paths = fields.map(({ path }) => path)
    let keys: string[]
    if (kind === 'search') keys = wordsAt(row.doc, paths)
    else if (kind === 'terms') keys = ((await terms?.(clone(row.doc))) ?? []).map(canonical)
    else keys = indexKeys(row.doc, paths).map(([first]) => canonical(first!))
    this.keysByRow.set(row, { keys, unique: unique ? uniqueKeys(row.doc, paths) : [] })
  }

  /** Such a row cannot be refused. A terms function that fails on it is forgotten, and `ensureIndex` tells why. */
  async learnCommitted(row: Row): Promise<void> {
    await this.learn(row).catch(() => {
      this.definition = { ...this.definition, terms: undefined }
      return this.learn(row)
    })
  }

  keysOf(row: Row): string[] {
    return this.keysByRow.get(row)?.keys ?? []
  }

  rowsWith(keys: readonly string[]): Row[] {
    return [...new Set(keys.flatMap((key) => [...(this.rowsByKey.get(key) ?? [])]))]
  }

  /** Whether a row with another place in the collection has one of this row's unique keys. */
  clashes(row: Row): boolean {
    return this.keysByRow.get(row)!.unique.some((key) => (this.owners.get(key) ?? row).seq !== row.seq)
  }

  add(row: Row): void {
    const { keys, unique } = this.keysByRow.get(row)!
    for (const key of keys) this.rowsByKey.set(key, (this.rowsByKey.get(key) ?? new Set<Row>()).add(row))
    for (const key of unique) this.owners.set(key, row)
  }

  remove(row: Row): void {
    const { keys, unique } = this.keysByRow.get(row)!
    for (const key of keys) {
      const rows = this.rowsByKey.get(key)
      if (rows?.delete(row) && rows.size === 0) this.rowsByKey.delete(key)
    }
    for (const key of unique) this.owners.delete(key)
  }
}

/** The same for two definitions that index alike, but for their terms functions. */
export function shapeOf({ kind, fields, unique }: IndexDefinition): string {
  return JSON.stringify([
    kind,
    Boolean(unique),
    fields.map(({ path, descending }) => [path, Boolean(descending)]),
  ])
}
