import type { Request } from 'express'

/** Whether a browser sent this request for a page of another origin. Other clients send neither header. */
export function isCrossOrigin(request: Request): boolean {
  const { origin, 'sec-fetch-site': site } = request.headers
  if (site !== undefined) return site !== 'same-origin' && site !== 'none'
  // Browsers send no Sec-Fetch-Site over plain HTTP, except to localhost.
  if (origin === undefined) return false
  if (!URL.canParse(origin)) return true
  const { protocol, host } = new URL(origin)
  if (request.secure && protocol !== 'https:') return true
  // Express 4's `host` has no port. Express 5's follows X-Forwarded-Host, if the proxy is trusted.
  const own = `${protocol}//${'param' in request ? request.headers.host : request.host}`
  return !URL.canParse(own) || new URL(own).host !== host
}
