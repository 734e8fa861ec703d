import * as crud from '../crud/index.js'
import type { RouteClass } from '../route/route-types.js'
import { Route } from '../route/route.js'

const HOOKS = [
  ...['handle', 'enter', 'beforeModel', 'scope', 'model', 'afterModel', 'fields', 'choices'],
  ...['responseData', 'respond', 'html', 'json', 'location', 'notice', 'error'],
]

const BUILT_IN = new Set<unknown>(
  [Route, ...Object.values(crud)].map((exported) => (exported as { prototype?: object }).prototype),
)

/** The hooks that the application's own classes define, in the order that they run. */
export function overriddenHooks(Class: RouteClass): string[] {
  const own = new Set(Object.keys(fieldsOf(Class)))
  let level = Class.prototype as object | null
  for (; level && !BUILT_IN.has(level); level = Object.getPrototypeOf(level) as object | null)
    for (const name of Object.getOwnPropertyNames(level)) own.add(name)
  return HOOKS.filter((hook) => own.has(hook) && hook in (level ?? Route.prototype))
}

/** A class's fields, which exist only on an instance. A class that cannot be made without a request shows none. */
export function fieldsOf(Class: RouteClass): Partial<Route> {
  try {
    const route = new Class()
    return { ...route, templatePath: route.templatePath }
  } catch {
    return {}
  }
}
