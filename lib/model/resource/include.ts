import { InvalidQueryError } from '../../query/errors.js'
import { describe, type Doc, type Value } from '../../query/values.js'
import { defaultsAt } from './defaults.js'
import { linkNamed, type DirectLink, type Link } from './links.js'
import type { Model } from './model.js'
import type { Row } from './record-state.js'

/** The relations to load, each with those to load on its records. */
export type Includes = Map<Link, Includes>

/** Checks dotted paths such as `comments.author`, and joins those that start alike. */
export function toIncludes(model: Model, paths: readonly unknown[]): Includes {
  const includes: Includes = new Map()
  for (const path of paths) {
    if (typeof path !== 'string')
      throw new InvalidQueryError(`include takes names of relations, not ${describe(path)}.`)
    let [owner, level] = [model, includes]
    for (const name of path.split('.')) {
      const link = linkNamed(owner, name)
      if (!level.has(link)) level.set(link, new Map())
      ;[owner, level] = [link.target, level.get(link)!]
    }
  }
  return includes
}

/** Sets each relation on each record, with one query per relation however many records there are. */
export async function include(records: readonly Row[], includes: Includes): Promise<void> {
  for (const [link, nested] of includes) {
    let reached = records.map((record) => [record])
    for (const step of link.steps ?? [link]) {
      const byKey = await fetchRelated(step, reached.flat())
      reached = reached.map((group) => [
        ...new Set(group.flatMap((one) => byKey.get(one[step.ownKey]) ?? [])),
      ])
    }
    records.forEach((record, index) => {
      record[link.name] = link.kind === 'hasMany' ? reached[index] : (reached[index]![0] ?? null)
    })
    if (nested.size > 0) await include([...new Set(reached.flat())], nested)
  }
}

/** The relations that have been loaded on these records, at every depth. */
export function includedOn(model: Model, records: readonly Row[], seen = new Set<Row>()): Includes {
  const fresh = records.filter((record) => !seen.has(record))
  for (const record of fresh) seen.add(record)
  const includes: Includes = new Map()
  for (const link of model.links.values()) {
    const related = fresh.map((record) => record[link.name]).filter((value) => value !== undefined)
    if (related.length > 0)
      includes.set(link, includedOn(link.target, related.flat().filter(Boolean) as Row[], seen))
  }
  return includes
}

async function fetchRelated(link: DirectLink, records: Row[]): Promise<Map<unknown, Row[]>> {
  const { target, ownKey, targetKey, sort, kind } = link
  const byKey = new Map<unknown, Row[]>()
  const keys = [...new Set(records.map((record) => record[ownKey]))].filter(isKeyValue)
  if (keys.length === 0) return byKey
  const { binding, definition } = target
  await binding.fillGaps(
    [targetKey, ...sort].flatMap((key) => defaultsAt(key.replace(/^-/, ''), definition.defaults)),
  )
  const docs: Doc[] = await binding.collection.find({ [targetKey]: { $in: keys } }).sort(...sort)
  for (const doc of await binding.pinDefaults(docs)) {
    const group = byKey.get(doc[targetKey])
    if (!group) byKey.set(doc[targetKey], [target.toRecord(doc)])
    else if (kind === 'hasMany') group.push(target.toRecord(doc))
  }
  return byKey
}

function isKeyValue(value: unknown): value is Value {
  return typeof value === 'string' || typeof value === 'number'
}
