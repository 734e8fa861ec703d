import { CreateRoute, DestroyRoute, IndexRoute, ShowRoute, UpdateRoute } from '../../crud/index.js'
import type { MappedResource } from '../../crud/mapped-resource.js'
import { isKindOf } from '../../route/extend.js'
import type { RouteClass } from '../../route/route-types.js'
import type { ActionRecord } from '../../routing/route-record.js'
import { humanize } from '../../support/inflector.js'
import { overriddenHooks } from '../route-class.js'
import { jsonSchemaOf } from './json-schema.js'
import { includeParameters, listParameters } from './list-parameters.js'
import { EXPECTED_VERSION, type ModelSchemas } from './model-schemas.js'
import { asJson, objectOf, type JsonSchema, type OperationPart, type Response } from './types.js'

const COUNT = { type: 'integer', minimum: 0 }
const PAGE = objectOf({ number: COUNT, size: COUNT, total: COUNT, pages: COUNT })
const LOCATION = { description: 'The path of the new record.', schema: { type: 'string' } }

/** What its model says of a route whose class extends `ResourceRoute`. */
export function resourceOperation(
  record: ActionRecord,
  Class: RouteClass,
  mapped: MappedResource,
  models: ModelSchemas,
): OperationPart {
  const params = keyParams(record, mapped, models)
  const { errors = [], ...action } = actionOf(Class, mapped, models)
  // Create and destroy set their statuses in `respond`, which the class's own may or may not call.
  if (action.success && action.success[0] !== '200' && overriddenHooks(Class).includes('respond'))
    action.success = ['2XX', { description: action.success[1].description, content: asJson({}) }]
  const findsRecord = record.params.length > 0 || mapped.owner.singular
  return { ...action, params, errors: findsRecord ? [...errors, 404] : errors }
}

function actionOf(Class: RouteClass, mapped: MappedResource, models: ModelSchemas): OperationPart {
  const { keys, noun, description, Resource } = mapped
  const hooks = overriddenHooks(Class)
  const record = (): Record<string, JsonSchema> => ({ [keys.record]: models.record(Resource) })
  const body = (fields: JsonSchema): OperationPart['requestBody'] => ({
    description: `The fields may also be sent without \`${keys.record}\` around them.`,
    required: true,
    content: asJson(objectOf({ [keys.record]: fields })),
  })

  if (isKindOf(Class, IndexRoute)) {
    const list = { type: 'array', items: models.record(Resource) }
    const page = models.components.schema(PAGE, 'PageSummary', () => PAGE)
    return {
      summary: `List ${humanize(keys.list).toLowerCase()}`,
      query: listParameters(mapped, models.components),
      success: ['200', answer('One page.', { [keys.list]: list, page }, hooks)],
      errors: [400],
    }
  }
  if (isKindOf(Class, ShowRoute)) {
    const query = includeParameters(mapped)
    const success = answer(`The ${noun}.`, record(), hooks)
    return { summary: `Show ${noun}`, query, success: ['200', success], errors: [400] }
  }
  if (isKindOf(Class, CreateRoute)) {
    const headers = mapped.actions.has('show') ? { Location: LOCATION } : undefined
    return {
      summary: `Create ${noun}`,
      requestBody: body(models.creation(mapped, suppliedAttributes(mapped, hooks))),
      success: ['201', { ...answer(`The new ${noun}.`, record(), hooks), ...(headers && { headers }) }],
      errors: [400, 422],
    }
  }
  if (isKindOf(Class, UpdateRoute)) {
    return {
      summary: `Update ${noun}`,
      requestBody: body(models.changes(mapped)),
      success: ['200', answer(`The ${noun} as saved.`, record(), hooks)],
      errors: description.versioned ? [400, 409, 422] : [400, 422],
    }
  }
  if (!isKindOf(Class, DestroyRoute)) return {}
  return {
    summary: `Delete ${noun}`,
    query: description.versioned ? [{ name: 'version', in: 'query', schema: EXPECTED_VERSION }] : [],
    success: ['204', { description: `The ${noun} is deleted.` }],
    errors: [409],
  }
}

/** Promises no more than the class's own hooks leave certain. */
function answer(description: string, data: Record<string, JsonSchema>, hooks: string[]): Response {
  const isReshaped = ['handle', 'responseData', 'respond', 'json'].some((hook) => hooks.includes(hook))
  const schema = isReshaped ? {} : objectOf(data, hooks.includes('model') ? [] : undefined)
  return { description, content: asJson(schema) }
}

/** A scope or a hook commonly says whose record it is, so then the keys of its parents cannot be called required. */
function suppliedAttributes({ owner, description }: MappedResource, hooks: string[]): string[] {
  if (!owner.scope && !['scope', 'model', 'fields'].some((hook) => hooks.includes(hook))) return []
  const parents = [...description.relations.values()].filter(({ kind }) => kind === 'belongsTo')
  const conventional = [...description.attributes.keys()].filter((name) => name.endsWith('Id'))
  return [...parents.map(({ foreignKey }) => foreignKey!), ...conventional]
}

function keyParams(
  { params }: ActionRecord,
  mapped: MappedResource,
  models: ModelSchemas,
): OperationPart['params'] {
  const schemas: Record<string, JsonSchema> = {}
  for (let level: MappedResource | undefined = mapped; level; level = level.nesting.parent) {
    const { owner, key, nesting } = level
    const own = level === mapped ? [owner.param, owner.nestedParam] : [owner.nestedParam]
    const keys = [...own.map((name) => ({ name, schema: key.schema })), ...nesting.params]
    for (const { name, schema } of keys)
      if (params.includes(name)) schemas[name] = jsonSchemaOf(schema, 'output', models.components)
  }
  return schemas
}
