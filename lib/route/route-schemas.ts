import type { core } from 'zod'
import { describeSchema, type ValueType } from '../model/resource/attribute.js'
import { WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'
import { callerPlace } from '../support/stack-places.js'
import { suggest } from '../support/suggest.js'

/** What a Route takes and gives. */
export interface RouteSchemas {
  /** A `z.object` of path parameters. */
  params?: core.$ZodType<object>
  /** A `z.object` for the query string. */
  query?: core.$ZodType<object>
  /** The JSON or form body, for every verb but GET. */
  body?: core.$ZodType
  /** The JSON of a success. It is checked in development and in tests. */
  response?: core.$ZodType
  /** The status of a JSON success, if not 200. */
  status?: number
  /** One line for the OpenAPI document. */
  summary?: string
}

type Output<S, Part> = Part extends keyof S ? core.output<S[Part]> : never
type Reader<S, Part extends string> = Part extends keyof S ? { [K in Part]: () => Output<S, Part> } : unknown

/** The methods of a Route, as its schemas type them. */
export type TypedInput<S> = Reader<S, 'params'> &
  Reader<S, 'query'> &
  Reader<S, 'body'> &
  ('params' extends keyof S
    ? { param<Name extends keyof Output<S, 'params'>>(name: Name): Output<S, 'params'>[Name] }
    : unknown)

const PARTS = ['params', 'query', 'body', 'response'] as const
const OPTIONS = [...PARTS, 'status', 'summary']

/** The schemas of a class, each with what it says of its value's type. */
export type Declaration = Partial<Record<(typeof PARTS)[number], ValueType>> &
  Pick<RouteSchemas, 'status' | 'summary'>

// On the prototype, since `util.inherits` does not link the constructors.
const DECLARATION = Symbol.for('waypost.schemas')

interface Declaring {
  prototype: { [DECLARATION]?: Declaration }
}

export function declarationOf(Class: object): Declaration | undefined {
  return (Class as Declaring).prototype[DECLARATION]
}

/** The members of a subclass that has these schemas, over those of its parent. */
export function declaring(Parent: object, schemas: RouteSchemas): object {
  checkSchemas(schemas)
  const described = PARTS.flatMap((part) =>
    schemas[part] ? [[part, describePart(part, schemas[part])]] : [],
  )
  return { [DECLARATION]: { ...declarationOf(Parent), ...schemas, ...Object.fromEntries(described) } }
}

function describePart(part: string, schema: core.$ZodType): ValueType {
  const type = describeSchema(part, schema)
  if (type.fields || part === 'body' || part === 'response') return type
  throw refusal(`needs a z.object({ ... }) for '${part}', with a schema for each name.`)
}

function checkSchemas(schemas: RouteSchemas): void {
  if (!isPlainObject(schemas)) throw refusal('takes an object, as in { query: z.object({ ... }) }.')
  const unknown = Object.keys(schemas).find((key) => !OPTIONS.includes(key))
  if (unknown) throw refusal(`has no option '${unknown}'.${suggest(unknown, OPTIONS)}`)
  // A schema whose import came back undefined must not pass for "anything goes".
  const bad = PARTS.find((part) => part in schemas && !(schemas[part] as core.$ZodType | undefined)?._zod)
  if (bad) throw refusal(`needs a zod schema for '${bad}', such as z.object({ ... }).`)
  const { status = 200, summary = '' } = schemas as RouteSchemas
  if (!Number.isInteger(status) || status < 200 || status > 299)
    throw refusal(`needs a 'status' from 200 to 299, not ${String(status)}.`)
  if (typeof summary !== 'string') throw refusal("needs a string for 'summary'.")
}

function refusal(problem: string): WaypostError {
  return new WaypostError('ROUTE_BAD_SCHEMA', `Route.define() ${problem}`, { place: callerPlace() })
}
