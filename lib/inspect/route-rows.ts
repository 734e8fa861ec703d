import { describeResource, isResource } from '../model/resource/description.js'
import { allowAnyone } from '../route/allow-anyone.js'
import type { Endpoint } from '../route/endpoints.js'
import { stepName } from '../route/steps.js'
import type { Format, RouteRecord } from '../routing/route-record.js'
import { fieldsOf, overriddenHooks } from './route-class.js'
import { shownPath, type Subject } from './subject.js'

/** One verb and path, as plain JSON. Files are relative to the root, and are given only if they exist. */
export interface RouteRow {
  /** `GET /posts/:id`, which no other row has. */
  id: string
  method: RouteRecord['method']
  path: string
  name: string | null
  /** What answers. `missing` is a route with neither a Route file nor a view. */
  kind: Endpoint['source'] | 'missing'
  params: string[]
  formats: Format[]
  namespace: string
  /** The resource that it belongs to, by its folder: `admin/posts`. */
  resource: string | null
  action: string | null
  model: string | null
  routeFile: string | null
  view: string | null
  middleware: string[]
  steps: string[]
  /** The steps that may turn a request away: not `allowAnyone`, nor one marked `guards = false`. */
  guards: string[]
  /** The hooks that its class overrides. */
  hooks: string[]
  redirect: { to: string; status: number } | null
  declaredAt: { file: string; line: number | null } | null
}

export function rowId({ method, path }: RouteRecord): string {
  return `${method} ${path}`
}

/** The route table, in the order declared. */
export function routeRows(subject: Subject): RouteRow[] {
  const shown = (file: string | undefined): string | null => (file ? shownPath(subject.root, file) : null)
  return subject.endpoints.map((endpoint) => {
    const { record, source, Class, stages } = endpoint
    const route = record.kind === 'route' ? record : undefined
    const view = viewOf(subject, endpoint)
    // A route that failed to load has no stages, but is no less guarded once it is mended.
    const steps = endpoint.failure
      ? record.before.map((step) => ({ name: stepName(step), guards: true }))
      : stages.filter(({ kind }) => kind === 'step')
    return {
      id: rowId(record),
      method: record.method,
      path: record.path,
      name: record.name ?? null,
      kind: source === 'view' && !view ? 'missing' : source,
      params: [...record.params],
      formats: source === 'view' ? ['html'] : [...record.formats],
      namespace: record.namespace,
      resource: route?.owner?.folder ?? null,
      action: route?.action ?? null,
      model: modelName(route?.resource),
      routeFile: shown(endpoint.routeFile),
      view: shown(view),
      middleware: record.use.map(({ name }) => name || 'middleware'),
      steps: steps.map(({ name }) => name),
      guards: steps.filter(({ name, guards }) => guards && name !== allowAnyone.name).map(({ name }) => name),
      hooks: overriddenHooks(Class),
      redirect: record.kind === 'redirect' ? { to: record.to, status: record.status } : null,
      declaredAt: record.place ? { file: shown(record.place.file)!, line: record.place.line ?? null } : null,
    }
  })
}

/** The file of the view that a route renders, unless a hook picks another. */
function viewOf(subject: Subject, { record, Class }: Endpoint): string | undefined {
  return record.kind === 'route' ? subject.findView(fieldsOf(Class).templatePath ?? record.file) : undefined
}

function modelName(model: unknown): string | null {
  if (typeof model === 'string') return model
  if (isResource(model)) return model.name || describeResource(model).name
  const { modelName, name } = (model ?? {}) as Record<string, unknown>
  return [modelName, name].find((text): text is string => typeof text === 'string' && text !== '') ?? null
}
