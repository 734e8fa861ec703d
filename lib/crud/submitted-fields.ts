import { hasBody } from '../http/body/body-kind.js'
import type { ValueType } from '../model/resource/attribute.js'
import { castFields } from '../model/resource/cast-fields.js'
import { castValue } from '../model/resource/cast-value.js'
import { ValidationError } from '../query/validation-error.js'
import { decode, fromJson } from '../query/codec.js'
import type { Doc } from '../query/values.js'
import type { Route } from '../route/route.js'
import { WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'
import { markUntrusted } from '../support/untrusted.js'
import { isFromClient } from './client-json.js'
import type { MappedResource } from './mapped-resource.js'

type Fields = Record<string, unknown>

/** A form sends a value that has no controls of its own as JSON text, under this key: `post[settings][_json]`. */
export const JSON_TEXT = '_json'

/** The fields of a body as they were sent: those under the record's key, or else the body itself. */
export function sentFields(route: Route, { keys, description }: MappedResource): Fields {
  const body: unknown = route.body()
  if (!isPlainObject(body)) throw badBody(keys.record)
  // The client's fields are always bare, even where one of them has the record's own name.
  if (route.bodyType() === 'json' && isFromClient(route.request)) return fromJson(body as Doc) as Fields
  if (!Object.hasOwn(body, keys.record)) return body
  const inner = body[keys.record]
  const namesake = description.attributes.get(keys.record)
  if (isPlainObject(inner))
    return { ...(Object.hasOwn(body, 'version') && { version: body.version }), ...inner }
  if (namesake && !namesake.hidden) return body
  throw badBody(keys.record)
}

/** What the request may write, read as the declared types. */
export function submittedFields(route: Route, mapped: MappedResource, stored?: Fields): Fields {
  if (route.request.body === undefined && hasBody(route.request)) throw unreadBody()
  const sent = sentFields(route, mapped)
  if (route.bodyType() !== 'form') return castFields(mapped.Resource, sent, 'json')
  const fields = castFields(
    mapped.Resource,
    withUnsentParts(mapped.description.attributes, sent, stored),
    'text',
  )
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

/** A form may show only some fields of an object. The others must not be lost by saving it. */
function withUnsentParts(
  types: ReadonlyMap<string, ValueType>,
  sent: Fields,
  stored: Fields | undefined,
): Fields {
  const whole = { ...sent }
  for (const [name, { fields }] of types) {
    const [given, kept] = [sent[name], fields && stored?.[name]]
    if (fields && isPlainObject(given) && isPlainObject(kept))
      whole[name] = markUntrusted({ ...structuredClone(kept), ...withUnsentParts(fields, given, kept) })
  }
  return whole
}

function readJson(type: ValueType, text: string): unknown {
  if (text.trim() === '') return type.nullable ? null : undefined
  try {
    return castValue(type, markUntrusted(decode(text)), 'json')
  } catch {
    return new BrokenJson(text)
  }
}

// Or an update that changed nothing would pass for a success.
function unreadBody(): WaypostError {
  const detail = 'This body cannot be read as fields. Send it with the Content-Type of JSON or of a form.'
  return new WaypostError('CRUD_UNREAD_BODY', detail, { status: 415 })
}

function badBody(key: string): WaypostError {
  const detail = `The body must be an object of fields, by itself or under '${key}'.`
  return new WaypostError('CRUD_BAD_BODY', detail, { status: 400 })
}
