import { parseChanges } from '../../query/changes.js'
import { InvalidQueryError } from '../../query/errors.js'
import { clone, describe, isRecord, type Doc, type Value } from '../../query/values.js'
import { suggest } from '../../support/suggest.js'
import { isThenable } from '../../support/thenable.js'
import { isUntrusted, wasSentUnderSet } from '../../support/untrusted.js'
import { castFields, castKey } from './cast-fields.js'
import { parentLinks } from './links.js'
import type { Model } from './model.js'
import { isVersion, peek, stateOf, type Row } from './record-state.js'
import { ValidationError } from '../../query/validation-error.js'

/** The fields to write. From a request, only those that it may write; from code, a wrong name is refused. */
export function toFields(model: Model, input: unknown): Row {
  if (!isRecord(input) || isThenable(input)) {
    throw new InvalidQueryError(`The fields of a ${model.name} are an object, not ${describe(input)}.`)
  }
  if (isUntrusted(input)) return castFields(model.Class, input, 'text')
  checkNames(model, Object.keys(input))
  return input
}

export function assign(record: Row, input: unknown): void {
  const { model } = stateOf(record)
  const keys = [model.definition.primaryKey, ...parentLinks(model).map(({ foreignKey }) => foreignKey)]
  for (const [name, value] of Object.entries(toFields(model, input))) {
    const attribute = model.attribute(name)
    if (value === undefined && isVersion(attribute)) continue
    record[name] = keys.includes(name) ? castKey(attribute, value) : value
  }
}

/** Whether the result of these changes depends on what is stored: they have operators, or paths into attributes. */
export function isRelative(changes: unknown): boolean {
  if (!isRecord(changes) || isUntrusted(changes)) return false
  return Object.keys(changes).some((key) => key[0] === '$' || key.includes('.'))
}

/** Checks plain fields or update operators, and returns a function that makes those edits to a record. */
export function toEdit(model: Model, changes: unknown): (record: Row) => void {
  if (!isRelative(changes)) {
    const fields = toFields(model, changes)
    return (record) => assign(record, fields)
  }
  const parsed = parseChanges(castSet(model, changes as Row))
  const names = [...new Set(parsed.paths.map(([name]) => name!))]
  checkNames(model, names)
  return (record) => {
    const before: Doc = {}
    for (const name of names) {
      const value = peek(record, model.attribute(name)) as Value | undefined
      if (value !== undefined) before[name] = clone(value)
    }
    const after = parsed.apply(before)
    assign(record, Object.fromEntries(names.map((name) => [name, after[name]])))
  }
}

/** In `{ $set: body }`, a request writes no more than it would as plain fields. */
export function castSet(model: Model, changes: Row): Row {
  const { $set, $unset = {} } = changes
  if (!isRecord($set) || !isUntrusted($set) || wasSentUnderSet($set)) return changes
  // Checked before it is copied, which would lose its mark.
  parseChanges({ $unset })
  const fields = toFields(model, $set)
  const cleared = Object.keys(fields).flatMap((name) => (fields[name] === undefined ? [[name, true]] : []))
  return { ...changes, $set: fields, $unset: { ...($unset as Row), ...Object.fromEntries(cleared) } }
}

function checkNames(model: Model, names: string[]): void {
  const unknown = names.filter((name) => !model.definition.attributes.has(name))
  if (unknown.length === 0) return
  // These messages reach a client when its fields were spread into another object.
  const visible = model.visible.map(({ name }) => name)
  const messageFor = (name: string): string => `${model.name} has no such attribute.${suggest(name, visible)}`
  throw new ValidationError(
    Object.fromEntries(unknown.slice(0, 20).map((name) => [name, [messageFor(name)]])),
  )
}
