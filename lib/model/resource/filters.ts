import { InvalidQueryError } from '../../query/errors.js'
import { hasOperators, parseFilter } from '../../query/filter.js'
import { checkDepth } from '../../query/literal.js'
import { clone, isRecord, type Doc } from '../../query/values.js'
import { isThenable } from '../../support/thenable.js'
import { isUntrusted } from '../../support/untrusted.js'
import type { Attribute } from './attribute.js'
import { castKey } from './cast-fields.js'
import { filterWithDefaults } from './defaults.js'
import { rootOf } from './definition.js'
import { parentLinks, type DirectLink, type Link } from './links.js'
import type { Model } from './model.js'

type Filter = Record<string, unknown>

/** Each fills in a part of a translated filter that stands for a condition on a relation. */
export type Lookups = (() => Promise<void>)[]

/**
 * A filter on records as one on stored documents: names checked, keys cast, gaps judged by their defaults. Values
 * are passed on as the objects they are, so those from a request stay marked. What is malformed is passed on
 * too, for the query layer to refuse.
 */
export function translate(model: Model, filter: unknown, lookups: Lookups, depth = 0): Doc {
  checkDepth(depth)
  if (typeof filter === 'function')
    return { $where: (doc: Doc) => filter(model.toRecord(clone(doc))) } as never
  // parseFilter throws here. A missing filter must not get as far as a call that takes it for every record.
  if (!isRecord(filter) || isThenable(filter)) return parseFilter(filter) as never
  const untrusted = isUntrusted(filter)
  const parts: unknown[] = []
  const related = new Map<Link, Filter>()
  for (const [key, value] of Object.entries(filter)) {
    const link = untrusted ? undefined : model.links.get(rootOf(key))
    if (key[0] === '$') {
      if (untrusted) return filter as Doc
      parts.push(logical(model, key, value, lookups, depth + 1))
    } else if (link) {
      if (key === link.name)
        throw new InvalidQueryError(`Filter on an attribute of the relation, such as '${key}.id'.`)
      if (model.bindingIfAny?.remote)
        throw new InvalidQueryError(
          `A remote filter cannot use the relation '${link.name}'. Filter by its key.`,
        )
      related.set(link, { ...related.get(link), [key.slice(link.name.length + 1)]: value })
    } else {
      const attribute = model.attribute(rootOf(key), { untrusted })
      const condition = isKey(model, key) ? castCondition(attribute, value) : value
      // A remote database judges gaps by itself.
      parts.push(
        filterWithDefaults(key, condition, model.bindingIfAny?.remote ? [] : model.definition.defaults),
      )
    }
  }
  for (const [link, conditions] of related) parts.push(onRelation(link, conditions, lookups, depth + 1))
  return (parts.length > 1 ? { $and: parts } : (parts[0] ?? {})) as Doc
}

/** `translate`, with its lookups made. */
export async function storedFilter(model: Model, filter: unknown): Promise<Doc> {
  const lookups: Lookups = []
  const translated = translate(model, filter, lookups)
  for (const lookup of lookups) await lookup()
  return translated
}

/** The value that a filter demands of each attribute, where it demands just one. */
export function equalities(model: Model, filter: unknown): Filter {
  const fields: Filter = {}
  for (const [key, condition] of isRecord(filter) ? Object.entries(filter) : []) {
    if (key === '$and')
      Object.assign(fields, ...(condition as unknown[]).map((part) => equalities(model, part)))
    const attribute = model.definition.attributes.get(key)
    if (isUntrusted(filter as object) && (attribute?.readonly || attribute?.hidden)) continue
    const value = hasOperators(condition) ? condition.$eq : condition
    if (!attribute || value === undefined || value instanceof RegExp) continue
    // Of a list, a single value asks for a member.
    if (attribute.kind === 'list' && !Array.isArray(value)) fields[key] = [value]
    else if (value !== null || attribute.nullable)
      fields[key] = isKey(model, key) ? castKey(attribute, value) : value
  }
  return fields
}

function logical(model: Model, operator: string, operand: unknown, lookups: Lookups, depth: number): unknown {
  const inner = (filter: unknown): unknown => translate(model, filter, lookups, depth)
  if (isUntrusted(operand as object)) return { [operator]: operand }
  if (operator === '$where' && typeof operand === 'function') return inner(operand)
  if (operator === '$not') return { $not: inner(operand) }
  const isList = ['$and', '$or', '$nor'].includes(operator) && Array.isArray(operand)
  return { [operator]: isList ? operand.map(inner) : operand }
}

/** Holds for a record when one related record meets all the conditions. */
function onRelation(link: Link, conditions: Filter, lookups: Lookups, depth: number): Filter {
  const steps: DirectLink[] = link.steps ?? [link]
  let filter: Filter = translate(link.target, conditions, lookups, depth)
  parseFilter(filter)
  for (const { target, ownKey, targetKey } of steps.toReversed()) {
    const [inner, keys] = [filter, { $in: [] as unknown[] }]
    lookups.push(async () => {
      keys.$in = (await target.collection.find(inner as Doc).distinct(targetKey)).filter(
        (key) => key !== null,
      )
    })
    filter = { [ownKey]: keys }
  }
  return filter
}

function isKey(model: Model, name: string): boolean {
  return (
    name === model.definition.primaryKey || parentLinks(model).some(({ foreignKey }) => foreignKey === name)
  )
}

function castCondition(attribute: Attribute, condition: unknown): unknown {
  if (!hasOperators(condition)) return castKey(attribute, condition)
  const entries = Object.entries(condition).map(([operator, operand]) => {
    if (/^\$(eq|ne|[gl]te?)$/.test(operator)) return [operator, castKey(attribute, operand)]
    const isList = /^\$n?in$/.test(operator) && Array.isArray(operand)
    return [operator, isList ? operand.map((member) => castKey(attribute, member)) : operand]
  })
  return Object.fromEntries(entries)
}
