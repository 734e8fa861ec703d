import type { RequestHandler } from 'express'
import { isThenable } from '../support/thenable.js'
import { suggest } from '../support/suggest.js'
import { checkText, declareAction, declareMount, declareRedirect, type Position } from './declare.js'
import { explainSlip } from './explain-slip.js'
import { mapError } from './map-error.js'
import {
  checkOptions,
  inherit,
  type NamedOptions,
  type NamespaceOptions,
  type ResourceOptions,
  type RouteOptions,
  type ScopeOptions,
} from './options.js'
import { joinName, joinPath } from './path-pattern.js'
import { declareResource, type ResourcePositions } from './resource-routes.js'
import { FORMATS, VERBS, type RouteRecord, type Verb } from './route-record.js'
import { RouteTable } from './route-table.js'

/** A part of the map. It gets its scope both as `this` and as its argument. */
export type Block<R> = (this: Scope<R>, scope: Scope<R>) => void

type VerbArguments<R> =
  [path: string, file?: string, options?: RouteOptions<R>] | [path: string, options: RouteOptions<R>]
type BlockArguments<Options, R> = [block: Block<R>] | [options: Options, block: Block<R>]

/** The form of a route that `project-router` apps pass to `route()`. */
interface DescribedRoute<R> extends RouteOptions<R> {
  method: string
  routePath: string
  filePath?: string
  action?: string
}

/** Declares single routes. The file defaults to the path's plain segments. */
export class Verbs<R> {
  /** The call whose block is running within this scope. */
  protected inner: string | undefined

  constructor(private readonly position: Position) {}

  // In an arrow function `this` is the scope around it, where a route would silently lose its block's guards.
  protected get at(): Position {
    if (this.inner === undefined) return this.position
    const detail = `This line is in the block of ${this.inner}, but uses the scope around it, so it would get neither that path nor its steps. Write the block as function () { this.get(…) }, or use its argument: (inner) => inner.get(…).`
    throw mapError('ROUTE_OUTER_SCOPE', detail)
  }

  get(...args: VerbArguments<R>): void {
    this.#declare('get', args)
  }
  post(...args: VerbArguments<R>): void {
    this.#declare('post', args)
  }
  put(...args: VerbArguments<R>): void {
    this.#declare('put', args)
  }
  patch(...args: VerbArguments<R>): void {
    this.#declare('patch', args)
  }
  delete(...args: VerbArguments<R>): void {
    this.#declare('delete', args)
  }

  #declare(verb: Verb, [path, second, third]: VerbArguments<R>): void {
    checkText(verb, path)
    if (typeof second === 'function') {
      const detail = `${verb}('${path}') takes the name of a Route file, not a function. Use mount() for an Express handler.`
      throw mapError('ROUTE_BAD_FILE', detail)
    }
    const [file, options = {}] = typeof second === 'string' ? [second, third] : [undefined, second ?? third]
    checkOptions('route', `${verb}('${path}')`, options)
    declareAction(this.at, { verb, path, file, options })
  }
}

/** The map's vocabulary, at one level of nesting. */
export class Scope<R> extends Verbs<R> {
  constructor(
    at: Position,
    private readonly positions?: ResourcePositions,
  ) {
    super(at)
  }

  /** Routes on one record: `/posts/:id/publish`. */
  get member(): Verbs<R> {
    return this.#on('member')
  }

  /** Routes on the whole list: `/posts/drafts`. */
  get collection(): Verbs<R> {
    return this.#on('collection')
  }

  /** The seven standard actions, and whatever the block nests in them. */
  resource<Model>(
    name: string,
    ...args: [options?: ResourceOptions<R, Model>] | BlockArguments<ResourceOptions<R, Model>, R>
  ): void {
    checkText('resource', name)
    const [options, block] = optionsAndBlock<ResourceOptions<R, Model>, R>(args)
    checkOptions('resource', `resource('${name}')`, options)
    const positions = declareResource(this.at, name, options)
    if (block !== undefined) this.#nest(`resource('${name}')`, block, new Scope(positions.nested, positions))
  }

  /** Prefixes the paths, files and names in the block. */
  namespace(name: string, ...args: BlockArguments<NamespaceOptions<R>, R>): void {
    checkText('namespace', name)
    const [options, block] = optionsAndBlock<NamespaceOptions<R>, R>(args)
    checkOptions('namespace', `namespace('${name}')`, options)
    const { at } = this
    const inside = {
      ...at,
      inherited: { ...inherit(at.inherited, options), namespace: joinName(at.inherited.namespace, name) },
      path: joinPath(at.path, options.path ?? name),
      shallowPath: joinPath(at.shallowPath, options.path ?? name),
      folder: joinName(at.folder, options.filePathNamespace ?? name),
    }
    this.#nest(`namespace('${name}')`, block, new Scope(inside))
  }

  /** Sends GET requests on to a path or URL, which may use the parameters of `from`. */
  redirect(
    from: string,
    to: string,
    status: 301 | 302 | 303 | 307 | 308 = 301,
    options: NamedOptions<R> = {},
  ): void {
    checkText('redirect', from)
    checkOptions('named', `redirect('${from}')`, options)
    declareRedirect(this.at, from, to, status, options)
  }

  /** Hands everything at or below a path to Express middleware, a router or an app, after the scope's steps. */
  mount(path: string, handler: RequestHandler, options: NamedOptions<R> = {}): void {
    checkText('mount', path)
    checkOptions('named', `mount('${path}')`, options)
    declareMount(this.at, path, handler, options)
  }

  /** Declares a route from a description, as `project-router` does. */
  route(description: DescribedRoute<R>): void {
    checkOptions('described', 'route()', description)
    const { method, routePath, filePath, action, ...options } = description
    const verb = String(method).toLowerCase() as Verb
    if (!VERBS.includes(verb) || routePath === undefined) {
      throw mapError(
        'ROUTE_BAD_OPTION',
        `route() needs a routePath and a known method.${suggest(verb, VERBS)}`,
      )
    }
    declareAction(this.at, { verb, path: routePath, file: filePath, action, options })
  }

  #nest(call: string, block: Block<R> | undefined, scope: Scope<R>): void {
    this.inner = call
    try {
      runBlock(call, block, scope)
    } finally {
      this.inner = undefined
    }
  }

  #on(target: 'member' | 'collection'): Verbs<R> {
    if (this.positions && this.inner === undefined) return new Verbs(this.positions[target])
    const detail = `'${target}' belongs directly in a resource's block. In an arrow function, use its argument: resource('posts', (posts) => posts.${target}.get(...)).`
    throw mapError('ROUTE_OUTSIDE_RESOURCE', detail)
  }
}

/** Runs a map, and gives its table. */
export function drawRoutes<R>(block: Block<R> | undefined, options: ScopeOptions<R> = {}): RouteRecord[] {
  const table = new RouteTable()
  const inherited = inherit(
    { before: [], use: [], formats: FORMATS, layout: undefined, namespace: '' },
    options,
  )
  const top = { table, inherited, path: '/', shallowPath: '/', shallow: false, folder: '', owner: undefined }
  runBlock('The map', block, new Scope(top))
  return table.records
}

export function optionsAndBlock<Options, R>([first, second]: unknown[]): [Options, Block<R> | undefined] {
  const [options, block] = typeof first === 'function' ? [{}, first] : [first ?? {}, second]
  return [options as Options, block as Block<R> | undefined]
}

function runBlock<R>(call: string, block: Block<R> | undefined, scope: Scope<R>): void {
  if (typeof block !== 'function')
    throw mapError('ROUTE_BAD_BLOCK', `${call} needs a function that declares its routes.`)
  let result: unknown
  try {
    result = block.call(scope, scope)
  } catch (reason) {
    throw explainSlip(reason, block)
  }
  if (isThenable(result)) {
    throw mapError(
      'ROUTE_BAD_BLOCK',
      `${call} cannot be async: routes declared after an await would be lost. Load what it needs first.`,
    )
  }
}
