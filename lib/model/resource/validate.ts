import { safeParseAsync, type core } from 'zod'
import { clone, isRecord, type Id, type Value } from '../../query/values.js'
import { humanize } from '../../support/inflector.js'
import type { Attribute } from './attribute.js'
import { keepUndeclared } from './keep-undeclared.js'
import { parentLinks, type DirectLink } from './links.js'
import { messagesFor } from './messages.js'
import type { Model } from './model.js'
import { changedAttributes, isVersion, same, stateOf, type Row } from './record-state.js'
import { ValidationError, type FieldErrors } from '../../query/validation-error.js'

// Of one attribute. Otherwise a long list of wrong values gets an answer many times the size of the request.
const MOST_ISSUES = 100

/** Parents that were found earlier in the same transaction. */
type KnownParents = Set<string>

/**
 * Checks every attribute of a new record, and the changed ones of a stored record, so that a rule added later
 * does not block unrelated edits. The record takes the parsed values.
 */
export async function validate(record: Row, parents: KnownParents | false = new Set()): Promise<void> {
  const state = stateOf(record)
  const { stored } = state
  const validated = (state.validated ??= new Map())
  const errors: FieldErrors = {}
  for (const attribute of unvalidated(record)) {
    const { name } = attribute
    const given = record[name]
    const result = await safeParseAsync(attribute.schema, given, { error: messagesFor(attribute) })
    addIssues(errors, name, result.error)
    if (!result.success) continue
    const value = keepUndeclared(attribute, result.data, given, stored?.[name])
    validated.set(name, copyOf(value))
    if (record[name] === given && value !== given) record[name] = value
  }
  if (parents) await checkParents(record, parents, errors)
  if (Object.keys(errors).length > 0) throw new ValidationError(errors)
}

export function addIssues(errors: FieldErrors, name: string, error: core.$ZodError | undefined): void {
  for (const { path, message } of error?.issues.slice(0, MOST_ISSUES) ?? []) {
    const messages = (errors[[name, ...path.map(String)].join('.')] ??= [])
    if (!messages.includes(message)) messages.push(message)
  }
}

/** The attributes that are to be written, and have not passed validation with the values they have now. */
export function unvalidated(record: Row): Attribute[] {
  const { model, stored, validated } = stateOf(record)
  return (stored ? changedAttributes(record) : model.attributes).filter((attribute) => {
    const value = record[attribute.name]
    if (isVersion(attribute) || (value === undefined && !stored && isAssigned(model, attribute))) return false
    return !(validated?.has(attribute.name) && same(validated.get(attribute.name), value))
  })
}

async function checkParents(record: Row, known: KnownParents, errors: FieldErrors): Promise<void> {
  for (const { name, foreignKey, target } of changedParents(record)) {
    const id = record[foreignKey] as Id
    if (foreignKey in errors || known.has(`${name} ${id}`)) continue
    if (await target.collection.get(id)) known.add(`${name} ${id}`)
    else errors[foreignKey] = [missingParent(name)]
  }
}

export function missingParent(relation: string): string {
  return `${humanize(relation)} does not exist`
}

/** The parents that the record has come to name, among the resources that have a database. */
function changedParents(record: Row): DirectLink[] {
  const { model, stored } = stateOf(record)
  return parentLinks(model).filter(({ foreignKey, target }) => {
    const id = record[foreignKey]
    return id !== undefined && id !== null && id !== stored?.[foreignKey] && target.bindingIfAny
  })
}

/** Whether the database gives this attribute a value when it has none. */
function isAssigned({ definition }: Model, { name, kind, automatic }: Attribute): boolean {
  return automatic || (name === definition.primaryKey && (kind === 'integer' || definition.ids !== undefined))
}

// A value that contains itself can pass z.any(). It is left for the store's check, which names the fault.
export function copyOf(value: unknown): unknown {
  try {
    return clone(value as Value)
  } catch {
    return value
  }
}

/** A refusal by the database that a user can put right, as the field errors it amounts to. */
export function asValidationError(model: Model, cause: unknown): unknown {
  const { code, fields, errors } = cause as { code?: string; fields: string[]; errors: unknown }
  const labelOf = (field: string): string => model.definition.attributes.get(field)?.label ?? humanize(field)
  if (code === 'DOCUMENT_INVALID' && isRecord(errors)) {
    const faults = Object.entries(errors).map(([field, problem]) => [field, [`${labelOf(field)} ${problem}`]])
    return new ValidationError(Object.fromEntries(faults), { cause })
  }
  if (code !== 'DOCUMENT_CONFLICT') return cause
  // Of a slug that is unique within its blog, it is the slug that a form can change.
  const parents = parentLinks(model).map(({ foreignKey }) => foreignKey)
  const editable = fields.filter((field) => !parents.includes(field))
  const faults = (editable.length > 0 ? editable : fields).map((field) => [
    field,
    [`${labelOf(field)} is already taken`],
  ])
  return new ValidationError(Object.fromEntries(faults), { cause })
}
