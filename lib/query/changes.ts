import { suggest } from '../support/suggest.js'
import { isThenable } from '../support/thenable.js'
import { isUntrusted, wasSentUnderSet } from '../support/untrusted.js'
import { CHANGE_OPERATORS, Site, type Edit } from './change-operators.js'
import { conjuncts, type Condition } from './condition.js'
import { InvalidQueryError } from './errors.js'
import { childOf, isArrayIndex, parsePath, type Path } from './path.js'
import { clone, describe, isDoc, isRecord, type Doc, type Value } from './values.js'

const OPERATORS = [...Object.keys(CHANGE_OPERATORS), '$rename']

/** How many nulls one change may add to reach a position past the end of a list. */
const MOST_PADDING = 10_000

export interface ParsedChanges {
  /** The changes as operators: plain fields are under `$set`. */
  operators: Doc
  /** Every path that may be written. */
  paths: Path[]
  /** A changed copy of `doc`. */
  apply(doc: Doc): Doc
  /** The document that an upsert makes, starting from the equalities of its filter. */
  create(where: Condition): Doc
}

/** Checks MongoDB update operators. Fields with no operator are a `$set`. */
export function parseChanges(changes: unknown): ParsedChanges {
  const operators = toOperators(changes)
  const paths: Path[] = []
  const steps: { run(doc: Doc): void; onlyOnInsert: boolean }[] = []
  for (const [operator, fields] of Object.entries(operators)) {
    for (const [field, operand] of Object.entries(fields)) {
      if (operand === undefined && operator.startsWith('$set')) continue
      const site = new Site(operator, parsePath(field))
      paths.push(site.path)
      if (operator === '$rename') {
        const target = new Site(operator, parsePath(operand))
        paths.push(target.path)
        steps.push({ run: (doc) => rename(doc, site, target), onlyOnInsert: false })
      } else {
        const edit = CHANGE_OPERATORS[operator]!(operand, site)
        steps.push({ run: (doc) => editAt(doc, site, edit), onlyOnInsert: operator === '$setOnInsert' })
      }
    }
  }
  refuseOverlap(paths)
  return {
    operators: operators as Doc,
    paths,
    apply(doc) {
      const copy = clone(doc)
      for (const step of steps) if (!step.onlyOnInsert) step.run(copy)
      return copy
    },
    create(where) {
      const doc: Doc = {}
      for (const part of conjuncts(where)) {
        if (part.op === 'eq') editAt(doc, new Site('An upsert', part.path), () => clone(part.value))
      }
      for (const step of steps) step.run(doc)
      return doc
    },
  }
}

/** Objects merge field by field. Anything else in `patch`, a list included, replaces what was there. */
export function mergeDeep(doc: Doc, patch: Doc): Doc {
  const merged = { ...doc }
  for (const [field, value] of Object.entries(patch)) {
    const current = childOf(doc, field)
    merged[field] = isDoc(current) && isDoc(value) ? mergeDeep(current, value) : value
  }
  return merged
}

function toOperators(changes: unknown): Record<string, Record<string, unknown>> {
  if (!isRecord(changes) || isThenable(changes)) {
    throw new InvalidQueryError(`Changes are an object, not ${describe(changes)}.`)
  }
  const keys = Object.keys(changes)
  if (!keys.some((key) => key[0] === '$')) return { $set: changes }
  for (const key of keys) {
    const fields = changes[key]
    // The operand is checked too, since `{ ...body }` is a new object around marked ones.
    const isForeign = key === '$set' ? wasSentUnderSet : isUntrusted
    if (key[0] === '$' && (isUntrusted(changes) || isForeign(fields as object))) {
      throw new InvalidQueryError(
        `Changes that come from a request cannot use ${key}. Pass them as plain fields, or name each field under the operator.`,
      )
    }
    if (key[0] !== '$')
      throw new InvalidQueryError(`Changes mix operators with the field '${key}'. Put it in $set.`)
    if (!OPERATORS.includes(key))
      throw new InvalidQueryError(`${key} is no update operator.${suggest(key, OPERATORS)}`)
    if (!isRecord(fields))
      throw new InvalidQueryError(`${key} takes an object of fields, not ${describe(fields)}.`)
  }
  return changes as Record<string, Record<string, unknown>>
}

function refuseOverlap(paths: Path[]): void {
  if (paths.length < 2) return
  // With a closing dot, a path sorts directly before those inside it.
  const fields = paths.map((path) => `${path.join('.')}.`).sort()
  const clash = fields.findIndex((field, index) => fields[index + 1]?.startsWith(field))
  if (clash < 0) return
  const [outer, inner] = fields.slice(clash).map((field) => field.slice(0, -1))
  throw new InvalidQueryError(`Changes to '${outer}' and '${inner}' overlap. Change each field once.`)
}

function rename(doc: Doc, from: Site, to: Site): void {
  const value = from.path.reduce<Value | undefined>(childOf, doc)
  if (value === undefined) return
  editAt(doc, from, () => undefined)
  editAt(doc, to, () => value)
}

function editAt(doc: Doc, site: Site, edit: Edit): void {
  const current = site.path.reduce<Value | undefined>(childOf, doc)
  const next = edit(current)
  if (next === undefined && current === undefined) return
  let parent: Value = doc
  for (const name of site.path.slice(0, -1)) {
    if (childOf(parent, name) === undefined) setChild(parent, name, {}, site)
    parent = childOf(parent, name)!
  }
  setChild(parent, site.path.at(-1)!, next, site)
}

function setChild(parent: Value, name: string, value: Value | undefined, site: Site): void {
  if (isDoc(parent)) {
    if (value === undefined) delete parent[name]
    else parent[name] = value
  } else if (Array.isArray(parent) && isArrayIndex(name)) {
    const index = Number(name)
    if (index > parent.length + MOST_PADDING) site.refuse(`is far past the end of a list of ${parent.length}`)
    while (parent.length < index) parent.push(null)
    parent[index] = value ?? null
  } else {
    site.refuse(`cannot make the field '${name}' inside ${describe(parent)}`)
  }
}
