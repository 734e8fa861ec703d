import type { RequestHandler } from 'express'
import type { Place } from '../support/errors.js'

export const VERBS = ['get', 'post', 'put', 'patch', 'delete'] as const
export const FORMATS = ['html', 'json'] as const

export type Verb = (typeof VERBS)[number]
export type Format = (typeof FORMATS)[number]

/** A function that gets the route, or the name of a Route method or of a file in `app/steps/`. */
export type StepFor<R> = string | ((this: R, route: R) => unknown)

/** What a scope hands down to the routes inside it. */
export interface Inherited {
  before: readonly StepFor<never>[]
  use: readonly RequestHandler[]
  formats: readonly Format[]
  layout: string | false | undefined
  /** The enclosing namespaces, as `api/v1`; empty at the top. */
  namespace: string
}

/** One `resource(...)` call, shared by the routes that it made. */
export interface ResourceRecord {
  name: string
  /** The folder of its Route files and views, and so the prefix of its route names. */
  folder: string
  /** The `resource` option. */
  model: unknown
  singular: boolean
  /** The parameter that names one record in this resource's own paths: `id`. */
  param: string
  /** The same parameter in the paths of what is nested in it: `postId`. */
  nestedParam: string
  parent: ResourceRecord | undefined
  live: boolean
  include: readonly string[]
  scope: ((query: never, route: never) => unknown) | undefined
}

interface CommonRecord extends Inherited {
  method: Uppercase<Verb> | 'ALL'
  path: string
  /** The names of the path's parameters, in order. */
  params: readonly string[]
  /** The line of the map that declared it. */
  place: Place | undefined
}

/** A verb and path that a Route answers. */
export interface ActionRecord extends CommonRecord {
  kind: 'route'
  name: string
  /** The Route file and the view, without folder or extension: `posts/show`. */
  file: string
  /** `show`, `publish` and the like, for a route inside a resource. */
  action: string | undefined
  resource: unknown
  resourceName: string | undefined
  /** The `resource(...)` call that the route belongs to. */
  owner: ResourceRecord | undefined
}

export interface RedirectRecord extends CommonRecord {
  kind: 'redirect'
  name: string | undefined
  file?: undefined
  to: string
  status: number
}

export interface MountRecord extends CommonRecord {
  kind: 'mount'
  name: string | undefined
  file?: undefined
  handler: RequestHandler
}

/** A row of the route table. */
export type RouteRecord = ActionRecord | RedirectRecord | MountRecord
