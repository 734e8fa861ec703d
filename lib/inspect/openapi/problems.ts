import type { Components } from './components.js'
import { objectOf, type JsonSchema, type Responses } from './types.js'

const MEANINGS: Record<string, [name: string, description: string]> = {
  400: ['BadRequest', 'The URL or the body cannot be read as this operation needs.'],
  404: ['NotFound', 'There is no such record within reach.'],
  409: ['Conflict', 'The version is stale, or other records depend on this one.'],
  422: ['Invalid', 'Some fields are invalid. `errors` has the messages, by field.'],
  429: ['TooManyRequests', 'The limit is reached. `Retry-After` has the seconds to wait.'],
  '4XX': ['Refused', 'The request was refused.'],
  '5XX': ['Failed', 'The server failed.'],
}

const PROBLEM: JsonSchema = {
  description: 'A problem document (RFC 9457).',
  ...objectOf(
    {
      type: { type: 'string' },
      title: { type: 'string' },
      status: { type: 'integer', minimum: 400, maximum: 599 },
      detail: { type: 'string' },
      code: { type: 'string', description: 'Stable, unlike the wording of `detail`.' },
    },
    ['type', 'title', 'status'],
  ),
}

const FIELD_ERRORS: JsonSchema = {
  type: 'object',
  description: 'Messages by field. A part is named by its path, as `tags.0`, and the whole as `base`.',
  additionalProperties: { type: 'array', items: { type: 'string' } },
}

/** The responses for these statuses, and for whatever else a step or a hook may raise. */
export function problemResponses(statuses: readonly number[], components: Components): Responses {
  const problem = components.schema(PROBLEM, 'Problem', () => PROBLEM)
  const withFields = (): JsonSchema =>
    components.schema(PROBLEM, 'FieldProblem', () => ({
      allOf: [problem, objectOf({ errors: FIELD_ERRORS }, [])],
    }))
  return Object.fromEntries(
    [...statuses, '4XX', '5XX'].map((status) => {
      const [name, description] = MEANINGS[status]!
      const schema = status === 400 || status === 422 ? withFields() : problem
      const content = { 'application/problem+json': { schema } }
      return [status, components.response(name, () => ({ description, content }))]
    }),
  )
}
