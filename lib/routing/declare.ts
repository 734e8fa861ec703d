import type { RequestHandler } from 'express'
import type { Place } from '../support/errors.js'
import { callerPlace } from '../support/stack-places.js'
import { mapError } from './map-error.js'
import { inherit, type NamedOptions, type RouteOptions } from './options.js'
import { checkedParams, joinName, joinPath, segmentsOf } from './path-pattern.js'
import type { Inherited, ResourceRecord, Verb } from './route-record.js'
import type { RouteTable } from './route-table.js'

/** Where in the map a declaration stands. */
export interface Position {
  table: RouteTable
  inherited: Inherited
  /** The URL prefix. */
  path: string
  /** The URL prefix without the segments of parent resources. */
  shallowPath: string
  shallow: boolean
  /** The prefix of file names. */
  folder: string
  owner: ResourceRecord | undefined
}

export interface ActionDeclaration<R> {
  verb: Verb
  path: string
  file?: string
  action?: string
  options?: RouteOptions<R>
  place?: Place
}

const REDIRECT_STATUSES = [301, 302, 303, 307, 308]

export function declareAction<R>(at: Position, declaration: ActionDeclaration<R>): void {
  const { verb, path, options = {}, place = callerPlace() } = declaration
  const common = commonFields(at, path, options)
  const ownFile = joinName(declaration.file ?? defaultFile(path))
  if (ownFile === '' || /(^|\/)\.\.?(\/|$)|\\/.test(ownFile)) {
    const detail = `'${declaration.file}' cannot name a Route file. Write its path below the routes folder, as in 'posts/show'.`
    throw mapError('ROUTE_BAD_FILE', detail)
  }
  const file = joinName(at.folder, ownFile)
  at.table.add({
    kind: 'route',
    method: verb.toUpperCase() as Uppercase<Verb>,
    ...common,
    name: options.as ?? file,
    file,
    action: declaration.action ?? (at.owner && ownFile),
    resource: options.resource ?? at.owner?.model,
    resourceName: options.resourceName ?? at.owner?.name,
    owner: at.owner,
    place,
  })
}

export function declareRedirect<R>(
  at: Position,
  from: string,
  to: string,
  status: number,
  options: NamedOptions<R>,
): void {
  const common = commonFields(at, from, options)
  const refuse = (cause: string): Error => mapError('ROUTE_BAD_REDIRECT', `redirect('${from}') ${cause}`)
  if (typeof to !== 'string' || !(/^\/(?!\/)/.test(to) || (/^https?:\/\//.test(to) && URL.canParse(to)))) {
    throw refuse("needs a target that starts with '/' or is a whole http(s) URL.")
  }
  if (!REDIRECT_STATUSES.includes(status))
    throw refuse(`cannot use ${status}. Choose from: ${REDIRECT_STATUSES.join(', ')}.`)
  const unknown = segmentsOf(splitTarget(to).path).find(
    ({ kind, text }) => kind !== 'static' && !common.params.includes(text),
  )
  if (unknown) throw refuse(`has no parameter '${unknown.text}' to put into '${to}'.`)
  at.table.add({
    kind: 'redirect',
    method: 'GET',
    ...common,
    name: options.as,
    to,
    status,
    place: callerPlace(),
  })
}

export function declareMount<R>(
  at: Position,
  path: string,
  handler: RequestHandler,
  options: NamedOptions<R>,
): void {
  const common = commonFields(at, path, options)
  if (typeof handler !== 'function') {
    throw mapError('ROUTE_BAD_MOUNT', `mount('${path}') needs Express middleware, a router or an app.`)
  }
  if (path.includes('*')) {
    throw mapError(
      'ROUTE_BAD_PATH',
      `mount('${path}') already takes everything below its path. Remove the '*'.`,
    )
  }
  at.table.add({ kind: 'mount', method: 'ALL', ...common, name: options.as, handler, place: callerPlace() })
}

/** The parts of a redirect's target. Only the path takes parameters. */
export function splitTarget(to: string): { origin: string; path: string; tail: string } {
  const [, origin = '', path = '', tail = ''] = /^(https?:\/\/[^/?#]+)?([^?#]*)(.*)$/s.exec(to)!
  return { origin, path, tail }
}

export function checkText(call: string, value: unknown): void {
  if (typeof value === 'string') return
  throw mapError(
    'ROUTE_BAD_PATH',
    `${call}() takes a string first, not ${String(value)}. Declare each path by itself.`,
  )
}

function commonFields<R>(
  at: Position,
  ownPath: string,
  options: NamedOptions<R>,
): Inherited & { path: string; params: string[] } {
  const path = joinPath(at.path, ownPath)
  return { path, params: checkedParams(path), ...inherit(at.inherited, options) }
}

/** `/pages/about` -> `pages/about`, `/tags/:name` -> `tags`, `/` -> `index` */
function defaultFile(path: string): string {
  const words = segmentsOf(path).filter(({ kind }) => kind === 'static')
  return words.map(({ text }) => text).join('/') || 'index'
}
