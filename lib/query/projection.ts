import { InvalidQueryError } from './errors.js'
import { parsePath } from './path.js'
import { describe, isDoc, isRecord, type Doc, type Value } from './values.js'

/** `'name'` to keep, `'-secret'` to leave out, or `{ name: 1, id: 0 }`. */
export type Projection = string | Record<string, 0 | 1 | boolean>

/** The named fields: `true` for a whole one, a subtree for parts of one. */
type Tree = Map<string, Tree | true>

/** A function that cuts a document down. The id stays unless it is left out by name. */
export function parseProjection(projections: readonly unknown[], primaryKey: string): (doc: Doc) => Doc {
  const choices = new Map(projections.flatMap(toChoices))
  const others = [...choices].filter(([field]) => field !== primaryKey)
  const keeping = others[0]?.[1] ?? choices.get(primaryKey) ?? false
  if (others.some(([, keep]) => keep !== keeping)) {
    throw new InvalidQueryError(
      `Select fields to keep or fields to leave out, not both. Only '${primaryKey}' may differ.`,
    )
  }
  const tree: Tree = new Map()
  for (const [field] of others) plant(tree, parsePath(field))
  if ((choices.get(primaryKey) ?? true) === keeping) tree.set(primaryKey, true)
  return (doc) => cut(doc, tree, keeping) as Doc
}

function toChoices(projection: unknown): [field: string, keep: boolean][] {
  if (typeof projection === 'string')
    return [projection[0] === '-' ? [projection.slice(1), false] : [projection, true]]
  if (!isRecord(projection)) {
    throw new InvalidQueryError(`Select 'field', '-field' or { field: 1 }, not ${describe(projection)}.`)
  }
  return Object.entries(projection).map(([field, keep]) => {
    if ([0, 1, true, false].includes(keep as number)) return [field, Boolean(keep)]
    throw new InvalidQueryError(`Select '${field}' with 1 or leave it out with 0, not ${describe(keep)}.`)
  })
}

function plant(tree: Tree, [name, ...rest]: readonly string[]): void {
  const branch = rest.length === 0 || (tree.get(name!) ?? new Map())
  tree.set(name!, branch)
  if (branch !== true) plant(branch, rest)
}

function cut(value: Value, tree: Tree, keeping: boolean): Value | undefined {
  if (Array.isArray(value)) {
    return value.map((member) => cut(member, tree, keeping)).filter((member) => member !== undefined)
  }
  if (!isDoc(value)) return keeping ? undefined : value
  const result: Doc = {}
  for (const [field, child] of Object.entries(value)) {
    const branch = tree.get(field)
    const kept =
      branch instanceof Map ? cut(child, branch, keeping) : Boolean(branch) === keeping ? child : undefined
    if (kept !== undefined) result[field] = kept
  }
  return result
}
