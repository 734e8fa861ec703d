import { ConflictError, TooLargeError } from '../../query/errors.js'
import { indexKeys } from '../../query/index-keys.js'
import { LIMITS } from '../../query/limits.js'
import { membersAt } from '../../query/path.js'
import type { Doc, Value } from '../../query/values.js'
import { wordsAt } from '../../query/words.js'
import type { Column } from './dialect.js'
import { UniqueViolation } from '../faults.js'
import { hasExactKey, keyOf } from './keys.js'
import type { Index, IndexField } from './layout.js'
import { STALE_KEY, termKey } from './terms.js'
import type { Unit } from './unit.js'

/** An insert has no `previous`, and a delete no `doc`. */
export interface RowChange {
  seq: number
  previous?: Doc
  doc?: Doc
}

interface Edits {
  removed: unknown[][]
  added: unknown[][]
}

const SEQ: Column = { name: 'seq', type: 'integer' }

/** Keeps the table of one index in step with the documents. */
export class IndexEntries {
  private fields: readonly IndexField[]

  constructor(
    private readonly unit: Unit,
    private readonly collection: string,
    private readonly index: Index,
  ) {
    this.fields = index.fields
  }

  /** Resolves to the same index, or to a copy when the documents showed something new about its fields. */
  async apply(changes: readonly RowChange[]): Promise<Index> {
    const { index } = this
    const { seq: searchSeq } = this.unit.engine.dialect.search
    if (index.kind === 'search') {
      const seq = { ...SEQ, name: searchSeq }
      await this.write(this.searchEdits(changes), [seq], [{ name: 'words', type: 'words' }, seq])
    } else if (index.kind === 'terms') {
      await this.write(await this.termsEdits(changes), [SEQ], [keyColumn(0), SEQ])
    } else {
      const columns = [...index.fields.map((_, place) => keyColumn(place)), SEQ]
      await this.write(this.valueEdits(changes), columns, columns)
    }
    return this.fields === index.fields ? index : { ...index, fields: this.fields }
  }

  private async write({ removed, added }: Edits, removeBy: Column[], columns: Column[]): Promise<void> {
    const { db, engine } = this.unit
    const { table, fields } = this.index
    // All removals come first, so that documents may trade unique values in one write.
    if (removed.length > 0) await db.runForRows(engine.dialect.deleteRows(table, removeBy), removed)
    try {
      if (added.length > 0) await db.runForRows(engine.dialect.insertRows(table, columns), added)
    } catch (error) {
      if (!(error instanceof UniqueViolation)) throw error
      throw new ConflictError(
        this.collection,
        fields.map(({ path }) => path.join('.')),
      )
    }
  }

  private valueEdits(changes: readonly RowChange[]): Edits {
    const edits: Edits = { removed: [], added: [] }
    for (const { seq, previous, doc } of changes) {
      let before = previous ? this.keysOf(previous) : []
      let after = doc ? this.keysOf(doc) : []
      if (previous && doc) [before, after] = [without(before, after), without(after, before)]
      for (const key of before) edits.removed.push([...key, seq])
      for (const key of after) edits.added.push([...key, seq])
    }
    return edits
  }

  private keysOf(doc: Doc): string[][] {
    const { fields, width } = this.index
    const values: Value[] = []
    for (const [place, { path }] of fields.entries()) {
      const members = membersAt(doc, path)
      if (members.length === 1) values.push(members[0] ?? null)
      else this.note(place, 'many')
      if (!members.every((member) => hasExactKey(member, width))) this.note(place, 'coarse')
    }
    const paths = () => fields.map(({ path }) => path)
    const keys = values.length === fields.length ? [values] : indexKeys(doc, paths())
    return keys.map((key) => key.map((value) => keyOf(value, width)))
  }

  private note(place: number, fact: 'many' | 'coarse'): void {
    const field = this.fields[place]!
    if (!field[fact]) this.fields = this.fields.with(place, { ...field, [fact]: true })
  }

  private async termsEdits(changes: readonly RowChange[]): Promise<Edits> {
    const { table, width, name } = this.index
    const terms = this.unit.engine.termsFunctions.get(table)
    const edits: Edits = { removed: [], added: [] }
    for (const { seq, previous, doc } of changes) {
      if (previous) edits.removed.push([seq])
      if (!doc) continue
      const keys = new Set(terms ? (await terms(doc)).map((term) => termKey(term, width)) : [STALE_KEY])
      if (keys.size > LIMITS.indexKeys) {
        throw new TooLargeError(
          `A document may put ${LIMITS.indexKeys} keys in one index, '${name}' included.`,
        )
      }
      for (const key of keys) edits.added.push([key, seq])
    }
    return edits
  }

  private searchEdits(changes: readonly RowChange[]): Edits {
    const paths = this.index.fields.map(({ path }) => path)
    const vectorOf = (doc?: Doc) => doc && this.unit.engine.dialect.search.vector(wordsAt(doc, paths))
    const textOf = (doc: Doc) => JSON.stringify(paths.map((path) => membersAt(doc, path)))
    const edits: Edits = { removed: [], added: [] }
    for (const { seq, previous, doc } of changes) {
      if (previous && doc && textOf(previous) === textOf(doc)) continue
      if (previous) edits.removed.push([seq])
      if (doc) edits.added.push([vectorOf(doc), seq])
    }
    return edits
  }
}

function keyColumn(place: number): Column {
  return { name: `k${place}`, type: 'text' }
}

function without(keys: string[][], others: string[][]): string[][] {
  const known = new Set(others.map((key) => key.join('\0')))
  return keys.filter((key) => !known.has(key.join('\0')))
}
