import type { Request } from 'express'
import { WaypostError } from '../../support/errors.js'
import type { Session, Sessions } from './sessions.js'

type WithSession = Request & {
  session?: Session | null
  flash?: (kind: string, message: string) => unknown
}

export function hasMiddlewareSession(request: Request): boolean {
  return 'session' in request
}

/** The session of express-session or cookie-session, and the messages of connect-flash. */
export const middlewareSessions: Sessions = {
  get({ session }: WithSession) {
    if (session) return session
    const detail =
      'Under map(), the session is that of the Express app. Add session middleware before the router.'
    throw new WaypostError('SESSION_MISSING', detail)
  },
  reset(request: WithSession, response) {
    const session = this.get(request, response)
    const { regenerate } = session
    if (typeof regenerate !== 'function') return void (request.session = {})
    return new Promise<void>((resolve, reject) =>
      regenerate.call(session, (error?: Error) => (error ? reject(error) : resolve())),
    )
  },
  addFlash: (request: WithSession, _response, kind, message) => void request.flash?.(kind, message),
  check() {},
}
