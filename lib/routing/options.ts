import type { RequestHandler } from 'express'
import type { ResourceQuery } from '../model/resource/query-types.js'
import type { AnyResource } from '../model/resource/resource-class.js'
import { suggest } from '../support/suggest.js'
import { mapError } from './map-error.js'
import { FORMATS, type Format, type Inherited, type StepFor } from './route-record.js'

export const ACTIONS = ['index', 'new', 'create', 'show', 'edit', 'update', 'destroy'] as const
export type Action = (typeof ACTIONS)[number]

type OneOrMany<T> = T | readonly T[]
type QueryOf<Model> = Model extends AnyResource ? ResourceQuery<Model> : never

/** Taken by every scope and route, and passed down. */
export interface ScopeOptions<R> {
  /** Steps to run before the Route's hooks, after those of the enclosing scopes. */
  before?: OneOrMany<StepFor<R>>
  /** Express middleware to run before the steps. */
  use?: OneOrMany<RequestHandler>
  /** The formats to answer in. The first is used when the client has no preference. */
  formats?: OneOrMany<Format>
  /** A file in `views/layouts/`, or `false` for none. */
  layout?: string | false
}

export interface NamedOptions<R> extends ScopeOptions<R> {
  /** The name for `pathTo`, in place of the file. */
  as?: string
}

export interface RouteOptions<R> extends NamedOptions<R> {
  resource?: unknown
  resourceName?: string
}

export interface NamespaceOptions<R> extends ScopeOptions<R> {
  /** The URL prefix, if not the namespace's name. `''` adds none. */
  path?: string
  /** The folder of its files, if not the namespace's name. */
  filePathNamespace?: string
}

export interface ResourceOptions<R, Model = unknown> extends ScopeOptions<R> {
  only?: OneOrMany<Action>
  except?: OneOrMany<Action>
  /** The model. A Waypost Resource brings the default actions; anything else is only handed to the Routes. */
  resource?: Model
  /** The URL segment, if not the resource's name. */
  path?: string
  /** The name of the parameter that picks a record, if not `id`. */
  param?: string
  /** There is just one: no index and no id. */
  singular?: boolean
  /** Routes that name one record leave out the parents' segments, here and in what is nested. */
  shallow?: boolean
  /** Lets browsers observe the index. */
  live?: boolean
  /** The relations that a URL may ask to include. */
  include?: OneOrMany<string>
  /** Narrows the records that every default action can see. */
  scope?: (query: QueryOf<Model>, route: R) => QueryOf<Model>
}

type Rule = [expected: string, accepts: (value: unknown) => boolean]

const isText = (value: unknown): boolean => typeof value === 'string'
const isFunction = (value: unknown): boolean => typeof value === 'function'
const each = (accepts: Rule[1]) => (value: unknown) => listOf(value).every(accepts)

const TEXT: Rule = ['a string', isText]
const TEXTS: Rule = ['a string or a list of strings', each(isText)]
const FLAG: Rule = ['true or false', (value) => typeof value === 'boolean']
const ANYTHING: Rule = ['', () => true]

const scope = {
  before: ['functions or step names', each((step) => isText(step) || isFunction(step))],
  use: ['Express middleware: functions of (request, response, next)', each(isFunction)],
  formats: [
    "'html', 'json' or both",
    (value) =>
      listOf(value).length > 0 && listOf(value).every((format) => FORMATS.includes(format as Format)),
  ],
  layout: ["a layout's name, or false", (value) => isText(value) || value === false],
} satisfies Record<string, Rule>

const route = { ...scope, as: TEXT, resource: ANYTHING, resourceName: TEXT }

const RULES = {
  scope,
  named: { ...scope, as: TEXT },
  route,
  described: { ...route, method: TEXT, routePath: TEXT, filePath: TEXT, action: TEXT },
  map: { ...scope, routesPath: TEXT, namespace: TEXT, timeLimit: ['milliseconds', Number.isSafeInteger] },
  namespace: { ...scope, path: TEXT, filePathNamespace: TEXT },
  resource: {
    ...scope,
    ...{ only: TEXTS, except: TEXTS, include: TEXTS, path: TEXT, param: TEXT },
    ...{ singular: FLAG, shallow: FLAG, live: FLAG, resource: ANYTHING },
    scope: ['a function of (query, route)', isFunction],
  },
} satisfies Record<string, Record<string, Rule>>

/** Throws unless `options` suits the kind of declaration. `call` names the declaration in the error. */
export function checkOptions(kind: keyof typeof RULES, call: string, options: unknown): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw mapError('ROUTE_BAD_OPTION', `${call} takes its options as an object.`)
  }
  const rules: Record<string, Rule> = RULES[kind]
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, key)) {
      throw mapError(
        'ROUTE_UNKNOWN_OPTION',
        `${call} has no option '${key}'.${suggest(key, Object.keys(rules))}`,
      )
    }
    // A guard whose import came back undefined must not pass for "no guard".
    if (value === undefined && !['before', 'use', 'scope'].includes(key)) continue
    const [expected, accepts] = rules[key]!
    if (value === undefined || !accepts(value)) {
      throw mapError('ROUTE_BAD_OPTION', `The option '${key}' of ${call} must be ${expected}.`)
    }
  }
}

/** Steps and middleware add to the outer ones; formats and layout replace them. */
export function inherit<R>(outer: Inherited, options: ScopeOptions<R>): Inherited {
  return {
    before: [...outer.before, ...listOf(options.before)],
    use: [...outer.use, ...listOf(options.use)],
    formats: options.formats ? listOf(options.formats) : outer.formats,
    layout: options.layout ?? outer.layout,
    namespace: outer.namespace,
  }
}

export function listOf<T>(value: OneOrMany<T> | undefined): readonly T[] {
  if (value === undefined) return []
  return Array.isArray(value) ? value : [value as T]
}
