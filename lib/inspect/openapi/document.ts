import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { EditRoute, NewRoute } from '../../crud/index.js'
import { ResourceTable } from '../../crud/resource-table.js'
import type { Endpoint } from '../../route/endpoints.js'
import { isKindOf } from '../../route/extend.js'
import { joinPath, segmentsOf, shapeOf } from '../../routing/path-pattern.js'
import type { ActionRecord } from '../../routing/route-record.js'
import { camelCase } from '../../support/inflector.js'
import type { Subject } from '../subject.js'
import { Components, unusedName } from './components.js'
import { ModelSchemas } from './model-schemas.js'
import { operationOf, type ActionEndpoint } from './operation.js'
import type { OpenApiDocument } from './types.js'

export interface OpenApiOptions {
  /** Where the map is served: an origin, or the path that it is mounted under. */
  serverUrl?: string
  /** Default: the name in `package.json`. */
  title?: string
  /** Default: the version in `package.json`. */
  version?: string
}

/** OpenAPI 3.1 for every route that answers in JSON. The same application always gives the same document. */
export function openApiDocument({ endpoints, root }: Subject, options: OpenApiOptions = {}): OpenApiDocument {
  const components = new Components()
  const resources = new ResourceTable(endpoints.map(({ record }) => record))
  const models = new ModelSchemas(resources.all, components)
  const paths: OpenApiDocument['paths'] = {}
  const firstOfShape = new Map<string, ActionRecord>()
  const ids = new Set<string>()

  for (const endpoint of endpoints.filter(isOperation)) {
    const { record } = endpoint
    // OpenAPI cannot have both /posts/{id} and /posts/{slug}, so the first one's names stand for both.
    const shape = shapeOf(record.path).replace('*', ':')
    const first = firstOfShape.get(shape) ?? firstOfShape.set(shape, record).get(shape)!
    const item = (paths[templateOf(first)] ??= {})
    const verb = record.method.toLowerCase()
    if (item[verb]) continue
    const operation = operationOf(endpoint, resources, models)
    first.params.forEach((name, index) => (operation.parameters![index]!.name = name))
    item[verb] = { operationId: claimId(record, ids), ...operation }
  }

  const { name, version } = packageOf(root)
  return {
    openapi: '3.1.0',
    info: {
      title: options.title ?? name ?? basename(root),
      version: options.version ?? version ?? '0.0.0',
      description: 'Send `Accept: application/json`, or end the path with `.json`.',
    },
    ...(options.serverUrl && { servers: [{ url: options.serverUrl }] }),
    paths,
    components: { schemas: components.schemas, responses: components.responses },
  }
}

function isOperation(endpoint: Endpoint): endpoint is ActionEndpoint {
  const { record, source, Class, failure } = endpoint
  const isForm = isKindOf(Class, NewRoute) || isKindOf(Class, EditRoute)
  return (source === 'file' || source === 'default') && record.formats.includes('json') && !isForm && !failure
}

function templateOf({ path }: ActionRecord): string {
  return joinPath(
    ...segmentsOf(path).map(({ kind, text }) => (kind === 'static' ? encodeURI(text) : `{${text}}`)),
  )
}

/** `postsUpdate`, and `postsUpdatePatch` for the second verb of that name. */
function claimId({ name, method }: ActionRecord, ids: Set<string>): string {
  const plain = camelCase(name)
  const id = unusedName(ids.has(plain) ? camelCase(`${name}/${method.toLowerCase()}`) : plain, (one) =>
    ids.has(one),
  )
  ids.add(id)
  return id
}

function packageOf(root: string): { name?: string; version?: string } {
  try {
    return JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  } catch {
    // An app need not have one.
    return {}
  }
}
