import { ResourceRoute } from '../../crud/index.js'
import type { ResourceTable } from '../../crud/resource-table.js'
import type { Endpoint } from '../../route/endpoints.js'
import { isKindOf } from '../../route/extend.js'
import { declarationOf } from '../../route/route-schemas.js'
import { segmentsOf } from '../../routing/path-pattern.js'
import type { ActionRecord } from '../../routing/route-record.js'
import { declaredOperation } from './declared-operation.js'
import { withoutDefault } from './json-schema.js'
import type { ModelSchemas } from './model-schemas.js'
import { problemResponses } from './problems.js'
import { resourceOperation } from './resource-operation.js'
import { asJson, type Operation, type OperationPart, type Parameter } from './types.js'

export type ActionEndpoint = Endpoint & { record: ActionRecord }

/** An operation, from the route's model and, over that, from its class's schemas. */
export function operationOf(
  { record, Class, stages }: ActionEndpoint,
  resources: ResourceTable,
  models: ModelSchemas,
): Omit<Operation, 'operationId'> {
  const { components } = models
  const mapped = isKindOf(Class, ResourceRoute) && resources.ofRoute(record)
  const usual = mapped ? resourceOperation(record, Class, mapped, models) : {}
  const declared = declaredOperation(record, declarationOf(Class) ?? {}, usual.success, components)

  const query = new Map([...(usual.query ?? []), ...(declared.query ?? [])].map((one) => [one.name, one]))
  const parameters = [...pathParameters(record, { ...usual.params, ...declared.params }), ...query.values()]
  const isLimited = stages.some(({ kind, name }) => kind === 'step' && name === 'rateLimit')
  const errors = [...(usual.errors ?? []), ...(declared.errors ?? []), ...(isLimited ? [429] : [])]
  const [status, success] = declared.success ?? usual.success ?? undeclaredSuccess(record)
  const summary = declared.summary ?? usual.summary
  const requestBody = declared.requestBody ?? usual.requestBody
  const tag = record.owner?.folder ?? record.namespace
  return {
    ...(summary && { summary }),
    ...(tag && { tags: [tag] }),
    ...(parameters.length > 0 && { parameters }),
    ...(requestBody && { requestBody }),
    responses: { [status]: success, ...problemResponses(errors, components) },
  }
}

function pathParameters({ path }: ActionRecord, schemas: OperationPart['params'] = {}): Parameter[] {
  return segmentsOf(path)
    .filter(({ kind }) => kind !== 'static')
    .map(({ kind, text: name }) => ({
      name,
      in: 'path',
      required: true,
      ...(kind === 'rest' && { description: 'The rest of the path, which may hold slashes.' }),
      schema: Object.hasOwn(schemas, name) ? withoutDefault(schemas[name]!) : { type: 'string' },
    }))
}

function undeclaredSuccess({ method }: ActionRecord): NonNullable<OperationPart['success']> {
  return [method === 'GET' ? '200' : '2XX', { description: 'Success.', content: asJson({}) }]
}
