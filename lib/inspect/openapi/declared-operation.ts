import { STATUS_CODES } from 'node:http'
import type { ValueType } from '../../model/resource/attribute.js'
import type { Declaration } from '../../route/route-schemas.js'
import type { ActionRecord } from '../../routing/route-record.js'
import type { Components } from './components.js'
import { jsonSchemaOf } from './json-schema.js'
import { asJson, type JsonSchema, type OperationPart, type Parameter } from './types.js'

/** What the schemas of `Route.define` say of a route. `usual` is the success that it has without them. */
export function declaredOperation(
  { method }: ActionRecord,
  { params, query, body, response, status, summary }: Declaration,
  usual: OperationPart['success'],
  components: Components,
): OperationPart {
  const schemaOf = ({ schema }: ValueType): JsonSchema => jsonSchemaOf(schema, 'input', components)
  const part: OperationPart = {
    summary,
    params: Object.fromEntries([...(params?.fields ?? [])].map(([name, type]) => [name, schemaOf(type)])),
    query: [...(query?.fields ?? [])].map(([name, type]) => queryParameter(name, type, schemaOf(type))),
    errors: params || query ? [400] : [],
  }
  if (body && method !== 'GET') {
    part.requestBody = { required: !body.optional, content: asJson(schemaOf(body)) }
    part.errors = [400, 422]
  }
  if (response || status) {
    const code = usual && usual[0] !== '200' ? usual[0] : String(status ?? 200)
    const content = response ? asJson(schemaOf(response)) : (usual?.[1].content ?? asJson({}))
    const description = response?.description ?? STATUS_CODES[code] ?? 'Success'
    part.success = [code, code === '204' ? { description } : { ...usual?.[1], description, content }]
  }
  return part
}

function queryParameter(name: string, type: ValueType, schema: JsonSchema): Parameter {
  return {
    name,
    in: 'query',
    ...(!type.optional && { required: true }),
    ...(type.description && { description: type.description }),
    ...((type.kind === 'object' || schema.type === 'object') && { style: 'deepObject', explode: true }),
    schema,
  }
}
