import type { ActionRecord, Verb } from '../routing/route-record.js'
import type { RouteClass } from './route-types.js'

/** A route that has no file, in the words of `project-router`. */
export interface GeneratedRoute {
  method: Verb
  routePath: string
  filePath: string
  action: string | undefined
  resource: unknown
  resourceName: string | undefined
}

type Generator = (route: GeneratedRoute) => RouteClass | undefined

let generator: Generator | undefined

/** Supplies the class for routes with no file, in every map made after this call. `undefined` takes it away. */
export function routeGenerator(generate: Generator | undefined): void {
  generator = generate
}

/** The generator in force now, for a map whose files load later. */
export function currentGenerator(): (record: ActionRecord) => RouteClass | undefined {
  const generate = generator
  return ({ method, path, file, action, resource, resourceName }) =>
    generate?.({
      method: method.toLowerCase() as Verb,
      routePath: path,
      filePath: file,
      action,
      resource,
      resourceName,
    })
}
