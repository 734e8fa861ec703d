import type { Request, Response } from 'express'
import { bodyKindOf, hasBody, isBodyTaken } from '../http/body/body-kind.js'
import { unsupported } from '../http/body/refusals.js'
import { RequestBody } from '../http/body/request-body.js'
import type { Upload } from '../http/body/upload.js'
import { problemOf } from '../http/problem.js'
import { sendProblem } from '../http/send-problem.js'
import type { Session, Sessions } from '../http/session/sessions.js'
import type { Database } from '../model/database.js'
import type { Format, Verb } from '../routing/route-record.js'
import { WaypostError } from '../support/errors.js'
import type { Awaitable } from '../support/thenable.js'
import { markUntrusted } from '../support/untrusted.js'
import { answer, sendData, sendRedirect, sendRejection, sendView } from './answers.js'
import { CONTEXT, type RouteContext } from './context.js'
import { callable, subclass } from './extend.js'
import { handleRoute } from './handle.js'
import type { LinkArguments, ParamsOf, RouteName } from './named-routes.js'
import { declaring, type RouteSchemas, type TypedInput } from './route-schemas.js'
import type { RouteState, Step } from './route-types.js'

// No member may be initialised here: subclasses made with `util.inherits` never run this constructor.
class BaseRoute<Name extends RouteName = RouteName> {
  /** Steps to run after those of the map. A subclass's steps come after its parent's. */
  declare static before?: readonly Step[]
  /** `false` leaves the request's stream unread, for `rawBody()` or for a parser of your own. */
  declare static parseBody?: boolean

  declare request: Request
  declare response: Response
  /** The path as the map declares it: `/posts/:id`. */
  declare path: string
  /** The verb as the map declares it: `get`. */
  declare method: Verb
  /** The view to render. It defaults to the route's file. */
  declare templatePath: string
  /** A file in `views/layouts/`, or `false` for none. It defaults to the map's. */
  declare layout: string | false | undefined
  /** The `resource` option from the map, unless the class sets its own. */
  declare resource: unknown
  declare resourceName: string | undefined
  declare state: RouteState;
  declare [CONTEXT]: RouteContext

  /** Makes a subclass without `class` syntax. */
  static extend<Class extends new () => BaseRoute, Members extends object>(
    this: Class,
    members: Members & ThisType<InstanceType<Class> & Members> = {} as Members,
    statics: object = {},
  ): Class & (new () => InstanceType<Class> & Members) {
    return subclass(this, members, statics) as never
  }

  /** A class to extend, whose params, query and body are validated after the steps, and typed. */
  static define<Class extends new () => BaseRoute, Schemas extends RouteSchemas>(
    this: Class,
    schemas: Schemas & Record<Exclude<keyof Schemas, keyof RouteSchemas>, never>,
  ): Omit<Class, 'prototype'> & (new () => TypedInput<Schemas> & InstanceType<Class>) {
    return subclass(this, declaring(this, schemas), {}) as never
  }

  /** What this browser carries between requests. Change it before responding, and it is saved. */
  get session(): Session {
    return sessionsOf(this).get(this.request, this.response)
  }

  set session(value: Session) {
    // A class written for a host app may have a `session` of its own.
    if (this[CONTEXT]?.host.guest === false) refill(this.session, { ...value })
    else shadow(this, 'session', value)
  }

  /** The app's database. Under `map()`, assign one. */
  get db(): Database {
    const db = this[CONTEXT].host.database?.()
    if (db) return db
    const detail =
      'Under map() a Route has no database until it is given one. Set `route.db = db` in an earlier step.'
    throw new WaypostError('ROUTE_NO_DATABASE', detail)
  }

  set db(value: Database) {
    shadow(this, 'db', value)
  }

  /** The first hook: for checks that need no data. */
  enter(): unknown {
    return undefined
  }

  /** For work that must finish before the model loads. */
  beforeModel(): unknown {
    return undefined
  }

  /** Gives the data for this request. */
  model(): unknown {
    return undefined
  }

  /** For checks that need the model. What it returns is waited for, then dropped. */
  afterModel(_model: unknown): unknown {
    return undefined
  }

  /** Turns the model into what the view or the JSON gets. */
  responseData(model: unknown): unknown {
    return model
  }

  /** Sends the data: through the view if HTML is wanted and there is one, otherwise as JSON. */
  respond(data: unknown): unknown {
    const rendered =
      this.requestType() === 'html' &&
      (this.html !== BaseRoute.prototype.html || this[CONTEXT].host.hasView(this.request, this.templatePath))
    return rendered ? this.html(data) : this.json(data)
  }

  /** Gets whatever a step or hook threw. If it does not answer, the default does. */
  error(reason: unknown): unknown {
    return sendProblem(this[CONTEXT], problemOf(reason))
  }

  /** Renders `templatePath` with the data as its context. */
  html(data?: unknown): unknown {
    return answer(this, 'html', sendView, data)
  }

  json(data: unknown = {}): unknown {
    return answer(this, 'json', sendData, data)
  }

  /** Ends the request with an error: a message, an Error, or an object of members for the problem document. */
  reject(status: number, error?: unknown): void
  reject(error?: unknown): void
  reject(...args: unknown[]): void {
    answer(this, 'reject', sendRejection, args)
  }

  /** Redirects, by default with 302 after GET and HEAD and with 303 after any other verb. */
  redirect(url: string): void
  redirect(status: number, url: string): void
  redirect(...args: unknown[]): void {
    answer(this, 'redirect', sendRedirect, args)
  }

  /** One value by name: from the path, else the body, else the query string. Only a path's is sure to be text. */
  param<T = string>(name: string, fallback?: T): NoInfer<T> {
    return (own(this.params(), name) ??
      own(this[CONTEXT].input?.body ?? markUntrusted(this.request.body), name) ??
      own(this.query(), name) ??
      fallback) as T
  }

  /** The path's parameters, decoded. */
  params(): ParamsOf<Name> {
    return (this[CONTEXT]?.input?.params ?? this.request.params) as ParamsOf<Name>
  }

  /** The parsed body, or `{}` if there is none. A body that is neither JSON nor a form is answered with 415. */
  body<T = Record<string, unknown>>(): T {
    const { request } = this
    const { input } = this[CONTEXT]
    if (input && 'body' in input) return input.body as T
    if (hasBody(request) && !this[CONTEXT].host.guest && !bodyKindOf(request) && !isBodyTaken(request)) {
      const type = request.headers['content-type']
      throw unsupported(type ? `type '${type}'` : 'lack of a Content-Type', 'application/json or a form')
    }
    return markUntrusted((request.body ?? {}) as T)
  }

  /** How the body was sent. Every value of a `'form'`, urlencoded or multipart, is text. */
  bodyType(): 'json' | 'form' | undefined {
    const kind = bodyKindOf(this.request)
    return kind && (kind === 'json' ? 'json' : 'form')
  }

  /** The body's bytes, for checking a signature or for a format that is not parsed. */
  rawBody(): Promise<Buffer> {
    const context = this[CONTEXT]
    return (context.body ??= new RequestBody(this.request, this.response, context.host.bodies)).bytes()
  }

  /** The file that was uploaded in a form field, if one was chosen. */
  file(field: string): Upload | undefined {
    return this.files(field)[0]
  }

  /** The uploaded files in the order sent: all of them, or those of one field, with or without its final `[]`. */
  files(field?: string): Upload[] {
    const files = this[CONTEXT].body?.files ?? []
    return files.filter((file) => field === undefined || file.field === field || file.field === `${field}[]`)
  }

  /** The parsed query string. */
  query<T = Record<string, unknown>>(): T {
    const context = this[CONTEXT]
    return (context.input?.query ?? (context.query ??= markUntrusted(this.request.query))) as T
  }

  /** Empties the session. Call it at sign-in and sign-out. Only a session store of other middleware needs the `await`. */
  resetSession(): Awaitable<void> {
    return sessionsOf(this).reset(this.request, this.response)
  }

  /** Leaves a message for the next view that reads `@flash`, usually after a redirect. */
  flash(kind: string, message: string): void {
    if (typeof kind !== 'string' || typeof message !== 'string') {
      throw new WaypostError(
        'SESSION_BAD_FLASH',
        "flash() takes a kind and a message, as in flash('notice', 'Saved').",
      )
    }
    sessionsOf(this).addFlash(this.request, this.response, kind, message)
  }

  /** The format that this request gets. */
  requestType(): Format {
    return this[CONTEXT].format
  }

  /** The path of a named route, with the prefix that the app is mounted under. */
  pathTo<To extends RouteName>(name: To, ...params: LinkArguments<To>): string
  pathTo(name: string, params?: object): string {
    const { baseUrl, links } = this[CONTEXT]
    return baseUrl + links.pathTo(name, params)
  }

  /** Runs the whole lifecycle. The promise resolves when it has ended, and never rejects. */
  handle(request: Request, response: Response, done?: () => void): Promise<void> {
    return handleRoute(this, request, response).then(done)
  }
}

function sessionsOf(route: BaseRoute): Sessions {
  route[CONTEXT].usesSession = true
  return route[CONTEXT].host.sessions
}

function refill(session: Session, contents: Session): void {
  for (const key of Object.keys(session)) delete session[key]
  Object.assign(session, contents)
}

function shadow(route: BaseRoute, name: string, value: unknown): void {
  Object.defineProperty(route, name, { value, writable: true, enumerable: true, configurable: true })
}

function own(source: unknown, name: string): unknown {
  return typeof source === 'object' && source !== null && Object.hasOwn(source, name)
    ? (source as Record<string, unknown>)[name]
    : undefined
}

/** Answers one URL. Extend it, and override the hooks that you need; each request gets an instance of its own. */
export const Route = callable(BaseRoute)
export type Route = BaseRoute
