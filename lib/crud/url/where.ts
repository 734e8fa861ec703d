import { isScalar, type AttributeKind, type ValueType } from '../../model/resource/attribute.js'
import { castValue, type Source } from '../../model/resource/cast-value.js'
import type { ResourceDescription } from '../../model/resource/description.js'
import { isStorableText } from '../../query/limits.js'
import { isPlainObject } from '../../support/plain-object.js'
import { badQuery, quoted, URL_LIMITS } from './bad-query.js'
import { visibleType } from './visible-type.js'

const RANGES = ['$gt', '$gte', '$lt', '$lte']
export const COMPARISONS = ['$eq', '$ne', ...RANGES]
export const LIST_OPERATORS = ['$in', '$nin', '$all']

/** Operands by operator, by dotted path. */
export type Where = Record<string, Record<string, unknown>>

interface Term {
  path: string
  operator: string
  /** For a list operator its members, and otherwise the one operand. */
  values: unknown[]
  source: Source
}

// where[views], where[views][$gt], where[address][city][$in][], where[id][$in][0]
const KEY = /^where((?:\[[^[\]$][^[\]]*\])+?)(?:\[(\$[^[\]]*)\])?(\[\d*\])?$/

const EXPECTED: Partial<Record<AttributeKind, [words: string, accepts: (value: unknown) => boolean]>> = {
  integer: ['a number', Number.isFinite],
  number: ['a number', Number.isFinite],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  date: ['a date, such as 2030-01-31 or 2030-01-31T09:00Z', (value) => value instanceof Date],
}

/** The filter that a URL's `where` means. It is built anew from checked scalars, so nothing else can reach a query. */
export function readWhere(description: ResourceDescription, params: URLSearchParams): Where {
  const terms = [...params.getAll('where').flatMap(jsonTerms), ...bracketTerms(params)]
  if (terms.length > URL_LIMITS.conditions)
    throw badQuery(`'where' takes at most ${URL_LIMITS.conditions} conditions.`)
  const where: Where = Object.create(null)
  for (const term of terms) {
    const operand = operandOf(visibleType(description, term.path, 'filter'), term)
    const operators = (where[term.path] ??= {})
    if (term.operator in operators) throw badQuery(`'where' has ${term.operator} twice for '${term.path}'.`)
    operators[term.operator] = operand
  }
  return where
}

function bracketTerms(params: URLSearchParams): Term[] {
  const terms = new Map<string, Term>()
  for (const [key, value] of params) {
    // A filter form sends its empty fields too.
    if (!/^where[[.]/.test(key) || value === '') continue
    const [, names, operator, index] = KEY.exec(key) ?? []
    if (!names) throw badQuery(`${quoted(key)} is no filter. Write where[name]=… or where[name][$gt]=….`)
    const path = names.slice(1, -1).replaceAll('][', '.')
    const id = `${path} ${operator}`
    const term = terms.get(id) ?? { path, operator: operator ?? '$eq', values: [], source: 'text' }
    terms.set(id, term)
    if (term.values.push(value) > 1 || index) term.operator = operator ?? '$in'
  }
  return [...terms.values()]
}

/** `where={"views":{"$gt":3}}` can also say what brackets cannot: null, empty text and empty lists. */
function jsonTerms(text: string): Term[] {
  if (text === '') return []
  return Object.entries(parseObject(text)).flatMap(([path, condition]) => {
    const operators = isPlainObject(condition) ? Object.entries(condition) : [['$eq', condition] as const]
    if (operators.length === 0) throw badQuery(`'where' has no operator for ${quoted(path)}.`)
    return operators.map(([operator, operand]): Term => {
      const isList = LIST_OPERATORS.includes(operator) && Array.isArray(operand)
      return { path, operator, values: isList ? operand : [operand], source: 'json' }
    })
  })
}

function parseObject(text: string): object {
  try {
    const parsed: unknown = JSON.parse(text)
    if (isPlainObject(parsed)) return parsed
  } catch {
    // Refused below, like JSON of any other kind.
  }
  throw badQuery(`'where' is a JSON object, or is written as where[name]=….`)
}

function operandOf(type: ValueType, term: Term): unknown {
  const { path, operator, values } = term
  const isList = LIST_OPERATORS.includes(operator)
  if (!isList && !COMPARISONS.includes(operator)) {
    const known = [...COMPARISONS, ...LIST_OPERATORS].join(', ')
    throw badQuery(`A URL cannot filter with ${quoted(operator)}. Use one of ${known}.`)
  }
  const member = type.item ?? type
  if (!isScalar(member)) throw badQuery(`'${path}' holds no plain value to filter by.`)
  const most = isList ? URL_LIMITS.listValues : 1
  if (values.length > most)
    throw badQuery(`'${path}' has ${values.length} values for ${operator}, which takes ${most}.`)
  const operands = values.map((value) => scalarOf(member, value, term))
  return isList ? operands : operands[0]
}

function scalarOf(type: ValueType, given: unknown, { path, operator, source }: Term): unknown {
  const { kind, choices } = type
  const isText = kind === 'string' || kind === 'text'
  const isNull =
    given === null || (source === 'text' && given === 'null' && !isText && !choices?.includes(given))
  if (isNull && !RANGES.includes(operator)) return null
  const value = isText ? given : castValue(type, given, source)
  const [words, accepts] = choices
    ? [`one of ${choices.join(', ')}`, (one: unknown) => choices.includes(one as string)]
    : (EXPECTED[kind] ?? ['text', (one: unknown) => typeof one === 'string' && isStorableText(one)])
  if (accepts(value)) return value
  throw badQuery(`The filter on '${path}' needs ${words}.`)
}
