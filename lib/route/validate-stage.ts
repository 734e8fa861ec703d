import { safeParse, safeParseAsync, type core } from 'zod'
import { hasBody } from '../http/body/body-kind.js'
import type { ValueType } from '../model/resource/attribute.js'
import { castValue, type Source } from '../model/resource/cast-value.js'
import { messagesFor } from '../model/resource/messages.js'
import { summaryOf, ValidationError, type FieldErrors } from '../query/validation-error.js'
import type { ActionRecord } from '../routing/route-record.js'
import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import { markUntrusted } from '../support/untrusted.js'
import { CONTEXT, type ParsedInput } from './context.js'
import { declarationOf, type Declaration } from './route-schemas.js'
import type { RouteClass } from './route-types.js'
import type { Route } from './route.js'
import type { CallStage } from './stages.js'

// A long list of bad items would otherwise be answered with a longer list of messages.
const MOST_MESSAGES = 100

/** The stage that applies a class's schemas, or none if it has none. */
export function validateStages(Class: RouteClass, record?: ActionRecord): CallStage[] {
  const declared = declarationOf(Class)
  if (!declared) return []
  if (record) checkParams(declared, record)
  return [{ kind: 'hook', name: 'validate', yields: false, run: (route) => validate(route, declared) }]
}

async function validate(route: Route, declared: Declaration): Promise<void> {
  const { request } = route
  const input: ParsedInput = {}
  if (declared.params) {
    const params = await parse(declared.params, { ...request.params }, 'text', badUrl)
    input.params = markUntrusted({ ...request.params, ...(params as object) })
  }
  if (declared.query) input.query = await parse(declared.query, route.query(), 'text', badUrl)
  // One class may show a form on GET and take it on POST.
  if (declared.body && route.method !== 'get') {
    const source = route.bodyType() === 'form' ? 'text' : 'json'
    const given = declared.body.optional && !hasBody(request) ? undefined : route.body()
    input.body = await parse(declared.body, given, source, (errors) => new ValidationError(errors))
  }
  Object.assign(route[CONTEXT], { input, beforeJson: (data: unknown) => prepareJson(route, declared, data) })
}

async function parse(
  type: ValueType,
  given: unknown,
  source: Source,
  refusal: (errors: FieldErrors) => Error,
): Promise<unknown> {
  const result = await safeParseAsync(type.schema, castValue(type, given, source), {
    error: messagesFor(type),
  })
  if (!result.success) throw refusal(fieldErrors(result.error.issues))
  // Parsing makes copies, and a `z.any()` or a record in one can still hold `{ $ne: null }`.
  return markUntrusted(result.data)
}

function fieldErrors(issues: core.$ZodIssue[]): FieldErrors {
  const errors = new Map<string, string[]>()
  for (const { path, message } of issues.slice(0, MOST_MESSAGES)) {
    const field = path.map(String).join('.') || 'base'
    errors.set(field, [...new Set(errors.get(field)).add(message)])
  }
  return Object.fromEntries(errors)
}

function badUrl(errors: FieldErrors): Error {
  return Object.assign(new WaypostError('REQUEST_INVALID_URL', summaryOf(errors), { status: 400 }), {
    errors,
  })
}

function prepareJson(route: Route, { response: type, status }: Declaration, data: unknown): void {
  const { request, response } = route
  if (status && response.statusCode === 200) response.statusCode = status
  if (!type || response.statusCode >= 300 || !route[CONTEXT].host.revealsErrors(request)) return
  const sent: unknown = JSON.parse(JSON.stringify(data) ?? 'null')
  const { error } = safeParse(type.schema, castValue(type, sent, 'json'))
  if (!error) return
  const detail = `The JSON of ${route.path} does not fit its 'response' schema (${summaryOf(fieldErrors(error.issues))}). Mend the data or the schema.`
  throw new WaypostError('RESPONSE_INVALID', detail)
}

/** A required parameter that the path lacks would refuse every request. */
function checkParams({ params }: Declaration, { path, params: names, place }: ActionRecord): void {
  for (const [name, { optional }] of params?.fields ?? []) {
    if (optional || names.includes(name)) continue
    const detail = `The Route of ${path} has a schema for the parameter '${name}', which that path lacks. Rename it, or make it optional.${suggest(name, names)}`
    throw new WaypostError('ROUTE_BAD_SCHEMA', detail, { place })
  }
}
