import type { Request } from 'express'
import { skipsMiddleware, type Address } from '../http/express-stack.js'
import { pathOf } from '../http/request-path.js'
import type { Match } from '../routing/matcher.js'
import { WaypostError } from '../support/errors.js'

/**
 * Express knows nothing of suffixes or of `_method`, so it would let `/users.json` past `app.use('/users', guard)`.
 * Throws for such a request. `sent` is the address that Express saw, if the request's own has changed since.
 */
export function refuseShortcut(
  request: Request,
  { record, format }: Match,
  sent: Address | undefined,
  router: object | undefined,
): void {
  const { method, baseUrl } = request
  const path = pathOf(request)
  const hasSuffix = format !== undefined && !record.path.endsWith(`.${format}`)
  const meant = { method, path: hasSuffix ? path.slice(0, path.lastIndexOf('.')) : path }
  sent ??= { method, path }
  if (sent.method === meant.method && sent.path === meant.path) return
  if (!skipsMiddleware(request, { sent, meant }, router)) return
  const detail = `${sent.method} ${baseUrl}${sent.path} would skip the Express middleware of ${method} ${baseUrl}${meant.path}. Send that instead, or move the middleware to the map's 'use' option.`
  throw new WaypostError('REQUEST_SKIPS_MIDDLEWARE', detail, { status: 403 })
}
