import { castFields } from '../model/resource/cast-fields.js'
import type { AnyRecord } from '../model/resource/resource-class.js'
import { ValidationError } from '../query/validation-error.js'
import { parseChanges } from '../query/changes.js'
import { clone, type Doc, type Value } from '../query/values.js'
import type { Route } from '../route/route.js'
import { WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'
import { markUntrusted } from '../support/untrusted.js'
import { isFromClient } from './client-json.js'
import type { MappedResource } from './mapped-resource.js'
import { withOperandDates } from './operand-dates.js'
import { sentFields } from './submitted-fields.js'
import { quoted } from './url/bad-query.js'
import { COMPARISONS, LIST_OPERATORS } from './url/where.js'

type Fields = Record<string, unknown>

const MOST_PATHS = 100

/** What an operand may use. Above all, no patterns: their cost has no bound. */
const MODIFIERS = ['$each', '$position', '$slice', ...COMPARISONS, ...LIST_OPERATORS]

/** Says the same of a hidden attribute as of an unknown one, so it needs no hiding. */
export class ClosedAttributes extends ValidationError {
  constructor(names: string[]) {
    super(Object.fromEntries(names.map((name) => [name, [`'${name}' cannot be written`]])))
  }
}

/** Whether the body is `{ "$inc": … }` or the like, and not plain fields. */
export function hasOperators(route: Route, mapped: MappedResource): boolean {
  const body: unknown = route.bodyType() === 'json' && route.body()
  if (!isPlainObject(body)) return false
  const inner = isFromClient(route.request) ? body : body[mapped.keys.record]
  return Object.keys(isPlainObject(inner) ? inner : body).some((key) => key[0] === '$')
}

/** The values that the body's operators give the attributes of `record`. They are then written like any others. */
export function operatedFields(route: Route, mapped: MappedResource, record: AnyRecord): Fields {
  const { Resource, description } = mapped
  const { version, ...sent } = sentFields(route, mapped)
  // Copied, since the query layer takes no operators from a request's own objects.
  const operators = Object.entries(sent).map(([operator, fields]) => [
    operator,
    checkedOperands(mapped, operator, fields),
  ])
  const changes = parseChanges(Object.fromEntries(operators))
  if (changes.paths.length > MOST_PATHS) throw badChanges(`Operators may change at most ${MOST_PATHS} paths.`)

  const names = [...new Set(changes.paths.map(([name]) => name!))]
  const closed = names.filter((name) => {
    const attribute = description.attributes.get(name)
    return !attribute || attribute.hidden || attribute.readonly
  })
  if (closed.length > 0) throw new ClosedAttributes(closed)

  const before = names.filter((name) => record[name] !== undefined).map((name) => [name, record[name]])
  const after = changes.apply(clone(Object.fromEntries(before) as Doc))
  const fields = Object.fromEntries(names.map((name) => [name, after[name]]))
  return castFields(Resource, markUntrusted({ ...fields, version }), 'json')
}

function checkedOperands({ description }: MappedResource, operator: string, fields: unknown): unknown {
  if (!isPlainObject(fields)) return fields
  const operands = Object.entries(fields).map(([path, given]) => [
    path,
    withOperandDates(description.attributes, operator, path, checkedCopy(given)),
  ])
  return Object.fromEntries(operands)
}

function checkedCopy(value: unknown): Value {
  if (Array.isArray(value)) return value.map(checkedCopy)
  if (!isPlainObject(value)) return value as Value
  const refused = Object.keys(value).find((key) => key[0] === '$' && !MODIFIERS.includes(key))
  if (refused)
    throw badChanges(`A request cannot use ${quoted(refused)} in an update. Use ${MODIFIERS.join(', ')}.`)
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, checkedCopy(part)]))
}

export function badChanges(detail: string): WaypostError {
  return new WaypostError('CRUD_BAD_CHANGES', detail, { status: 400 })
}
