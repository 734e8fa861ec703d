import type { ValueType } from '../model/resource/attribute.js'
import { castFields } from '../model/resource/cast-fields.js'
import { castValue } from '../model/resource/cast-value.js'
import { ValidationError } from '../model/resource/validation-error.js'
import { decode } from '../query/codec.js'
import type { Route } from '../route/route.js'
import { WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'
import { markUntrusted } from '../support/untrusted.js'
import type { MappedResource } from './mapped-resource.js'

type Fields = Record<string, unknown>

/** A form sends a value that has no controls of its own as JSON text, under this key: `post[settings][_json]`. */
export const JSON_TEXT = '_json'

/** The fields of a body as they were sent: those under the record's key, or else the body itself. */
export function sentFields(route: Route, { keys, description }: MappedResource): Fields {
  const body: unknown = route.body()
  if (!isPlainObject(body)) throw badBody(keys.record)
  if (!Object.hasOwn(body, keys.record)) return body
  const inner = body[keys.record]
  const namesake = description.attributes.get(keys.record)
  if (isPlainObject(inner))
    return { ...(Object.hasOwn(body, 'version') && { version: body.version }), ...inner }
  if (namesake && !namesake.hidden) return body
  throw badBody(keys.record)
}

/** What the request may write, read as the declared types. */
export function submittedFields(route: Route, mapped: MappedResource): Fields {
  const sent = sentFields(route, mapped)
  if (route.bodyType() !== 'form') return castFields(mapped.Resource, sent, 'json')
  const fields = castFields(mapped.Resource, sent, 'text')
  for (const name of Object.keys(fields)) {
    const text = isPlainObject(sent[name]) ? sent[name][JSON_TEXT] : undefined
    if (typeof text === 'string') fields[name] = readJson(mapped.description.attributes.get(name)!, text)
  }
  return fields
}

/** Text that was meant as JSON. It stands in for the value, so that the form can show it again. */
export class BrokenJson {
  constructor(readonly text: string) {}
}

/** Throws for JSON text that could not be read, which a schema that takes anything would let through. */
export function refuseBrokenJson({ description }: MappedResource, fields: Fields): void {
  const broken = [...description.attributes.values()].filter(({ name }) => fields[name] instanceof BrokenJson)
  if (broken.length === 0) return
  throw new ValidationError(
    Object.fromEntries(broken.map(({ name, label }) => [name, [`${label} is not valid JSON`]])),
  )
}

function readJson(type: ValueType, text: string): unknown {
  if (text.trim() === '') return type.nullable ? null : undefined
  try {
    return castValue(type, markUntrusted(decode(text)), 'json')
  } catch {
    return new BrokenJson(text)
  }
}

function badBody(key: string): WaypostError {
  const detail = `The body must be an object of fields, by itself or under '${key}'.`
  return new WaypostError('CRUD_BAD_BODY', detail, { status: 400 })
}
