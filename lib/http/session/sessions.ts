import type { Request, Response } from 'express'
import type { Awaitable } from '../../support/thenable.js'

/** What a browser carries from one request to the next. Declare your own keys by augmenting this interface. */
export interface Session {
  [key: string]: unknown
}

/** Where sessions and flash messages are kept. */
export interface Sessions {
  get(request: Request, response: Response): Session
  reset(request: Request, response: Response): Awaitable<void>
  addFlash(request: Request, response: Response, kind: string, message: string): void
  /** Throws if what the request has stored could not be saved, while there is still time to answer with the error. */
  check(request: Request): void
}
