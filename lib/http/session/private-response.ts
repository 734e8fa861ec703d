import type { Response } from 'express'

const SHARED = /^(public|private|s-maxage)\b/i
const FOR_SHARED_CACHES = /^(surrogate-control|.+-cache-control)$/

/** Keeps a response out of every cache but the browser's own, whatever the Route asked for. */
export function makePrivate(response: Response): void {
  const asked = String(response.getHeader('cache-control') ?? 'no-cache').split(',')
  const kept = asked
    .map((directive) => directive.trim())
    .filter((directive) => directive && !SHARED.test(directive))
  response.setHeader('Cache-Control', ['private', ...kept].join(', '))
  for (const name of response.getHeaderNames()) if (FOR_SHARED_CACHES.test(name)) response.removeHeader(name)
  response.vary('Cookie')
}
