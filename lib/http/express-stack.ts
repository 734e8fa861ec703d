import type { Request } from 'express'

/** A verb and a path, which is all that Express chooses its middleware by. */
export interface Address {
  method: string
  path: string
}

/** One request in two readings: as it was `sent`, and as the map takes it to be `meant`. */
export interface Readings {
  sent: Address
  meant: Address
}

// What Express 4 and 5 have in common.
interface Layer {
  name: string
  handle: { length: number; stack?: Layer[] }
  route?: { methods: Record<string, boolean | undefined> }
  /** Older routers leave what they matched here, and newer ones return it. */
  path?: string
  match(path: string): boolean | { path: string }
}

interface App {
  parent?: App
  _router?: { stack: Layer[] }
  router: { stack: Layer[] }
}

type Finding = 'skipped' | 'reached' | undefined

/**
 * Whether Express has middleware before the map that the request would have met, had it been sent as it is meant.
 * Both paths are from the map's root. `router` is the map, unless that comes after the whole of the request's app.
 */
export function skipsMiddleware(request: Request, readings: Readings, router: object | undefined): boolean {
  const apps = [request.app as unknown as App]
  if (!router && search(stackOf(apps[0]!), readings, [], router) === 'skipped') return true
  while (apps[0]!.parent) apps.unshift(apps[0]!.parent)
  if (!router && apps.length === 1) return false
  const whole = withPaths(readings, (path) => request.baseUrl + path)
  return search(stackOf(apps[0]!), whole, apps.slice(1), router) === 'skipped'
}

function search(stack: Layer[], readings: Readings, below: App[], router: object | undefined): Finding {
  // A layer does not tell which app it mounts, so any of them may be the next one down.
  const lastMount = stack.findLast((layer) => mountsApp(layer) && takes(layer, readings.sent))
  for (const layer of stack) {
    if (!takes(layer, readings.meant)) continue
    if (layer.handle === router) return 'reached'
    if (!takes(layer, readings.sent)) return 'skipped'
    const inner = mountsApp(layer) ? below[0] && stackOf(below[0]) : layer.handle.stack
    if (!inner) continue
    const depth = prefixTaken(layer, readings.sent.path).replace(/\/$/, '').split('/').length
    const inside = withPaths(readings, (path) => `/${path.split('/').slice(depth).join('/')}`)
    const finding = search(inner, inside, mountsApp(layer) ? below.slice(1) : below, router)
    if (finding === 'skipped') return finding
    if (mountsApp(layer) ? layer === lastMount : finding) return 'reached'
  }
  return undefined
}

function takes(layer: Layer, { method, path }: Address): boolean {
  const isForErrors = layer.handle.length === 4
  const verbs = layer.route?.methods
  const hasVerb = !verbs || verbs._all || verbs[method.toLowerCase()] || (method === 'HEAD' && verbs.get)
  return !isForErrors && Boolean(hasVerb && layer.match(path))
}

function prefixTaken(layer: Layer, path: string): string {
  const match = layer.match(path)
  return typeof match === 'object' ? match.path : layer.path!
}

function mountsApp({ name }: Layer): boolean {
  return name === 'mounted_app'
}

// Reading `router` throws in Express 4.
function stackOf(app: App): Layer[] {
  return (app._router ?? app.router).stack
}

function withPaths({ sent, meant }: Readings, change: (path: string) => string): Readings {
  return { sent: { ...sent, path: change(sent.path) }, meant: { ...meant, path: change(meant.path) } }
}
