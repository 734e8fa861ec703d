import type { Route } from 'waypost'

// The page to return to is kept in the session, so that no link can choose it.

/** Notes the page that a visitor was turned away from. */
export function rememberPage(route: Route): void {
  const { method, originalUrl, headers } = route.request
  const isPage = method === 'GET' && (headers['sec-fetch-dest'] ?? 'document') === 'document'
  // The cookie has little room.
  if (isPage && originalUrl.length <= 1000) route.session.returnTo = originalUrl
}

/** That page if it is within this app, or else the home page. Read it before `signIn` empties the session. */
export function returnPath(route: Route): string {
  const home = `${route.request.baseUrl}/`
  const { returnTo } = route.session
  if (typeof returnTo !== 'string' || !URL.canParse(returnTo, 'http://app')) return home
  const { origin, pathname, search } = new URL(returnTo, 'http://app')
  // A browser reads a path that starts with // as another host.
  const isOurs = origin === 'http://app' && pathname.startsWith(home) && !pathname.startsWith('//')
  return isOurs ? pathname + search : home
}
