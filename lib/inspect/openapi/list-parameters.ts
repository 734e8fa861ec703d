import type { MappedResource } from '../../crud/mapped-resource.js'
import { URL_LIMITS } from '../../crud/url/bad-query.js'
import { isScalar, type ValueType } from '../../model/resource/attribute.js'
import type { Components } from './components.js'
import { conditionOf } from './condition.js'
import { modelName, visibleAttributes } from './model-schemas.js'
import { asJson, closedObjectOf, type JsonSchema, type Parameter } from './types.js'

type Path = [path: string, type: ValueType]

/** The query string of an index. */
export function listParameters(mapped: MappedResource, components: Components): Parameter[] {
  const { Resource, description } = mapped
  const { search, pageSize, maxPageSize } = description
  const paths = visibleAttributes(Resource).flatMap((attribute) => pathsIn(attribute.name, attribute))
  const sortKeys = paths.flatMap(([path, type]) => (isScalar(type) ? [path, `-${path}`] : []))
  const filter = components.schema(Resource, `${modelName(Resource)}Filter`, () =>
    filterOf(paths, components),
  )
  const count = { type: 'integer', minimum: 1 }
  const words = { type: 'string', maxLength: URL_LIMITS.searchLength }
  return [
    // As JSON, because OpenAPI has no style for brackets that nest.
    {
      name: 'where',
      in: 'query',
      description: 'A filter, as JSON. It can also be written with brackets: `where[id][$gt]=3`.',
      content: asJson(filter),
    },
    listOfNames('sort', 'A leading `-` sorts downwards.', sortKeys, { maxItems: URL_LIMITS.sortKeys }),
    ...(search.length > 0 ? [plain('q', `Words to find in ${search.join(', ')}.`, words)] : []),
    ...includeParameters(mapped),
    plain('page', 'The number of the page.', { ...count, default: 1 }),
    plain('size', `Records on a page. More than ${maxPageSize} counts as that.`, {
      ...count,
      default: pageSize,
    }),
  ]
}

export function includeParameters({ owner }: MappedResource): Parameter[] {
  const paths = owner.include.flatMap((path) =>
    path.split('.').map((_name, index, names) => names.slice(0, index + 1).join('.')),
  )
  return paths.length > 0 ? [listOfNames('include', 'Relations to include.', [...new Set(paths)])] : []
}

function pathsIn(path: string, type: ValueType): Path[] {
  if (!type.fields) return [[path, type]]
  return [...type.fields].flatMap(([name, field]) => pathsIn(`${path}.${name}`, field))
}

function filterOf(paths: Path[], components: Components): JsonSchema {
  const conditions = paths.flatMap(([path, type]) => {
    const member = type.item ?? type
    return isScalar(member) ? [[path, conditionOn(member, components)]] : []
  })
  return closedObjectOf(Object.fromEntries(conditions))
}

function conditionOn({ kind, choices }: ValueType, components: Components): JsonSchema {
  if (choices) return condition({ enum: [...choices, null] })
  const shared = (name: string, operand: JsonSchema): JsonSchema =>
    components.schema(condition, `${name}Condition`, () => condition(operand))
  if (kind === 'date') return shared('Date', { type: ['string', 'null'], format: 'date-time' })
  if (kind === 'boolean') return shared('Boolean', { type: ['boolean', 'null'] })
  if (kind === 'integer' || kind === 'number') return shared('Number', { type: ['number', 'null'] })
  return shared('Text', { type: ['string', 'null'] })
}

function condition(operand: JsonSchema): JsonSchema {
  return conditionOf(operand, { maxItems: URL_LIMITS.listValues })
}

function plain(name: string, description: string, schema: JsonSchema): Parameter {
  return { name, in: 'query', description, schema }
}

function listOfNames(name: string, description: string, names: string[], limits = {}): Parameter {
  const schema = { type: 'array', items: { type: 'string', enum: names }, ...limits }
  return { ...plain(name, description, schema), style: 'form', explode: false }
}
