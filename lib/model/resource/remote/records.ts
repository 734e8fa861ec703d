import { isDoc, type Doc, type Value } from '../../../query/values.js'
import { castValue } from '../cast-value.js'
import type { Includes } from '../include.js'
import type { Model } from '../model.js'
import { stateOf, type Row } from '../record-state.js'

/** The attributes in a server's answer. Whatever else a Route has added is left out. */
export function documentFrom({ visible }: Model, answer: Doc): Doc {
  const doc: Doc = {}
  for (const attribute of visible) {
    const value = answer[attribute.name]
    // A Route that builds its own JSON sends dates as text.
    if (value !== undefined)
      doc[attribute.name] = value === null ? null : (castValue(attribute, value, 'json') as Value)
  }
  return doc
}

/** A record with the relations that came with it. The server has filled the defaults, and hidden ones stay unknown. */
export function recordFrom(
  model: Model,
  answer: Doc,
  includes?: Includes,
  selected?: ReadonlySet<string>,
): Row {
  const fields = Object.entries(documentFrom(model, answer)).filter(([name]) => selected?.has(name) ?? true)
  const record = model.toRecord(Object.fromEntries(fields), [])
  setRelations(record, answer, includes)
  return record
}

export function setRelations(record: Row, answer: Doc, includes?: Includes): void {
  for (const link of stateOf(record).model.links.values()) {
    const related = answer[link.name]
    // A write that is shown ahead of the server's answer has none of its relations yet.
    if (related === undefined && !includes?.has(link)) continue
    const records = [related]
      .flat()
      .filter(isDoc)
      .map((doc) => recordFrom(link.target, doc, includes?.get(link)))
    record[link.name] = link.kind === 'hasMany' ? records : (records[0] ?? null)
  }
}

/** The dotted paths that stand for these relations. */
export function pathsOf(includes: Includes = new Map()): string[] {
  return [...includes].flatMap(([{ name }, nested]) =>
    nested.size > 0 ? pathsOf(nested).map((path) => `${name}.${path}`) : name,
  )
}
