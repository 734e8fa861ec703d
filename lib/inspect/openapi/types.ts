export type JsonSchema = Record<string, unknown>

export type Content = Record<string, { schema: JsonSchema }>

export interface Parameter {
  name: string
  in: 'path' | 'query'
  required?: boolean
  description?: string
  style?: 'form' | 'deepObject'
  explode?: boolean
  schema?: JsonSchema
  content?: Content
}

export interface Response {
  description: string
  headers?: Record<string, { description: string; schema: JsonSchema }>
  content?: Content
}

export type Responses = Record<string, Response | { $ref: string }>

/** What one source, a model or a Route's schemas, says of an operation. */
export interface OperationPart {
  summary?: string
  /** The schemas of path parameters, by name. */
  params?: Record<string, JsonSchema>
  query?: Parameter[]
  requestBody?: { description?: string; required: boolean; content: Content }
  success?: [status: string, response: Response]
  errors?: number[]
}

export interface Operation extends Pick<OperationPart, 'summary' | 'requestBody'> {
  operationId: string
  tags?: string[]
  parameters?: Parameter[]
  responses: Responses
}

export interface OpenApiDocument {
  openapi: string
  info: { title: string; version: string; description: string }
  servers?: { url: string }[]
  paths: Record<string, Record<string, Operation>>
  components: { schemas: Record<string, JsonSchema>; responses: Record<string, Response> }
}

export function asJson(schema: JsonSchema): Content {
  return { 'application/json': { schema } }
}

export function objectOf(
  properties: Record<string, JsonSchema>,
  required = Object.keys(properties),
): JsonSchema {
  return { type: 'object', properties, ...(required.length > 0 && { required }) }
}

/** An object that has no keys but these. */
export function closedObjectOf(properties: Record<string, JsonSchema>, required: string[] = []): JsonSchema {
  return { ...objectOf(properties, required), additionalProperties: false }
}

export function orNull(schema: JsonSchema): JsonSchema {
  return { anyOf: [schema, { type: 'null' }] }
}
