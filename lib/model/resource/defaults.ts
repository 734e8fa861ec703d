import { parseFilter } from '../../query/filter.js'
import { matcher } from '../../query/match.js'
import { childOf, type Path } from '../../query/path.js'
import { isDoc, type Doc, type Value } from '../../query/values.js'
import type { ValueType } from './attribute.js'

/** The default of an attribute, or of a field inside one. Records stored before it was declared have a gap there. */
export interface Default {
  /** The dotted path. */
  field: string
  parents: Path
  key: string
  varies: boolean
  make(): Value
}

type Filter = Record<string, unknown>

/** Outer ones come first. */
export function defaultsOf(types: ReadonlyMap<string, ValueType>, parents: Path = []): Default[] {
  return [...types].flatMap(([key, type]) => {
    const path = [...parents, key]
    const inner = type.fields ? defaultsOf(type.fields, path) : []
    if (!type.default) return inner
    return [
      { field: path.join('.'), parents, key, varies: type.defaultVaries ?? false, make: type.default },
      ...inner,
    ]
  })
}

export function hasGap(doc: Doc, { parents, key }: Default): boolean {
  const parent = parentIn(doc, parents)
  return isDoc(parent) && parent[key] === undefined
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
export function gapFilter({ field, parents }: Default): Filter {
  return {
    [field]: { $exists: false },
    ...(parents.length > 0 && { [parents.join('.')]: { $type: 'object' } }),
  }
}

/**
 * A filter on one field that judges a gap as it would the default. It is left as written wherever the two
 * agree, so that most filters keep their plain plan.
 */
export function filterWithDefaults(field: string, condition: unknown, defaults: readonly Default[]): Filter {
  const written = { [field]: condition }
  let filter: Filter = written
  for (const fallback of defaultsAt(field, defaults)) {
    if (fallback.varies) continue
    const matches = matcher(parseFilter(written))
    const sample = fallback.parents.reduceRight<Doc>((inner, name) => ({ [name]: inner }), {})
    const asStored = matches(sample)
    if (matches(withDefaults(sample, defaults)) === asStored) continue
    filter = asStored
      ? { $and: [filter, { $not: gapFilter(fallback) }] }
      : { $or: [filter, gapFilter(fallback)] }
  }
  return filter
}

function parentIn(doc: Doc, parents: Path): Value | undefined {
  return parents.length === 0 ? doc : parents.reduce<Value | undefined>(childOf, doc)
}
