import type { Condition } from '../../query/condition.js'
import { parseFilter } from '../../query/filter.js'
import { matcher } from '../../query/match.js'
import { childOf, type Path } from '../../query/path.js'
import { isDoc, type Doc, type Value } from '../../query/values.js'
import { isScalar, type ValueType } from './attribute.js'

/** The default of an attribute, or of a field inside one. Records stored before it was declared have a gap there. */
export interface Default {
  /** The dotted path. */
  field: string
  parents: Path
  key: string
  varies: boolean
  /** Whether a stored `null` is a gap too. It is where the type has no use for one, which lets an index find gaps. */
  coversNull: boolean
  make(): Value
}

type Filter = Record<string, unknown>

/** Outer ones come first. */
export function defaultsOf(types: ReadonlyMap<string, ValueType>, parents: Path = []): Default[] {
  return [...types].flatMap(([key, type]) => {
    const path = [...parents, key]
    const inner = type.fields ? defaultsOf(type.fields, path) : []
    if (!type.default) return inner
    const [varies, coversNull] = [type.defaultVaries ?? false, isScalar(type) && !type.nullable]
    return [{ field: path.join('.'), parents, key, varies, coversNull, make: type.default }, ...inner]
  })
}

export function hasGap(doc: Doc, { parents, key, coversNull }: Default): boolean {
  const parent = parentIn(doc, parents)
  return isDoc(parent) && (parent[key] === undefined || (coversNull && parent[key] === null))
}

/** Fills the gaps of `doc` in place. */
export function withDefaults(doc: Doc, defaults: readonly Default[]): Doc {
  for (const fallback of defaults) {
    if (hasGap(doc, fallback)) (parentIn(doc, fallback.parents) as Doc)[fallback.key] = fallback.make()
  }
  return doc
}

/** The defaults that a value at this path may come from. */
export function defaultsAt(field: string, defaults: readonly Default[]): Default[] {
  return defaults.filter((fallback) => field === fallback.field || field.startsWith(`${fallback.field}.`))
}

/** Selects the stored documents that have this gap. */
export function gapFilter({ field, parents, coversNull }: Default): Filter {
  return {
    [field]: coversNull ? null : { $exists: false },
    ...(parents.length > 0 && { [parents.join('.')]: { $type: 'object' } }),
  }
}

/**
 * A filter on one field that judges a gap as it would the default. It is left as written wherever the two
 * agree, so that most filters keep their plain plan.
 */
export function filterWithDefaults(field: string, condition: unknown, defaults: readonly Default[]): Filter {
  let filter: Filter = { [field]: condition }
  const relevant = defaultsAt(field, defaults).filter(({ varies }) => !varies)
  if (relevant.length === 0) return filter
  const parsed = parseFilter(filter)
  const matches = matcher(parsed)
  for (const fallback of relevant) {
    const { parents, key, coversNull } = fallback
    const nested = (inner: Doc): Doc => parents.reduceRight((doc, name) => ({ [name]: doc }), inner)
    const wanted = matches(withDefaults(nested({}), defaults))
    if (matches(nested({})) === wanted && (!coversNull || matches(nested({ [key]: null })) === wanted))
      continue
    // An index serves a list of values, but not an $or.
    const values = wanted && coversNull && field === key && valuesOf(parsed)
    if (values) return { [field]: { $in: [...values, null] } }
    filter = wanted
      ? { $or: [filter, gapFilter(fallback)] }
      : { $and: [filter, { $not: gapFilter(fallback) }] }
  }
  return filter
}

function valuesOf(condition: Condition): readonly Value[] | undefined {
  if (condition.op === 'eq') return [condition.value]
  return condition.op === 'in' ? condition.values : undefined
}

function parentIn(doc: Doc, parents: Path): Value | undefined {
  return parents.length === 0 ? doc : parents.reduce<Value | undefined>(childOf, doc)
}
