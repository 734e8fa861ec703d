import type { Request, Response } from 'express'
import type { Database } from '../model/database.js'
import type { Awaitable } from '../support/thenable.js'
import type { BodyOptions } from './body/request-body.js'
import type { Problem } from './problem.js'
import type { Sessions } from './session/sessions.js'

export interface Log {
  warn(fields: object, message: string): void
  error(fields: object, message: string): void
}

export interface View {
  name: string
  data: unknown
  layout: string | false | undefined
}

/** What differs between an app made by `createApp` and an Express app that mounts `map()`. */
export interface Host {
  /** Whether the Express app is someone else's. */
  readonly guest: boolean
  /** Milliseconds that a request may wait for its hooks. 0 is no limit. */
  readonly timeLimit: number
  readonly bodies: BodyOptions
  readonly sessions: Sessions
  database?(): Database
  log(request: Request): Log
  /** Whether a response may tell what went wrong on the server. */
  revealsErrors(request: Request): boolean
  /** A richer page for a failed request, where the host has one. */
  debugPage?(request: Request, problem: Problem): string | undefined
  hasView(request: Request, name: string): boolean
  /** Where the view is, or would be. */
  viewFile(request: Request, name: string): string
  renderView(request: Request, response: Response, view: View): Awaitable<string>
  sendHtml(response: Response, html: string): void
  sendJson(response: Response, data: unknown): void
}
