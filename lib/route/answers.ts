import { isAnswered, markAnswered, warnOfSecondAnswer } from '../http/answered.js'
import { isErrorStatus, problemOf, statusOf } from '../http/problem.js'
import { sendProblem } from '../http/send-problem.js'
import { WaypostError } from '../support/errors.js'
import { isThenable } from '../support/thenable.js'
import { describeUnawaited } from '../support/unawaited.js'
import { CONTEXT, type RouteContext } from './context.js'
import type { Route } from './route.js'

/** Sends the request's answer. A second one is ignored, with a warning in the log. */
export function answer<T>(
  route: Route,
  call: string,
  send: (route: Route, value: T) => unknown,
  value: T,
): unknown {
  const context = route[CONTEXT]
  if (isAnswered(route.response)) return warnOfSecondAnswer(context.host.log(route.request), call)
  try {
    return send(route, value)
  } catch (reason) {
    if (!context.failLate) throw reason
    return void context.failLate(reason)
  }
}

export function sendRejection(route: Route, [first, second]: unknown[]): void {
  const [status, reason] = typeof first === 'number' ? [first, second] : [statusOf(first) ?? 400, first]
  if (!isErrorStatus(status)) {
    throw new WaypostError('RESPONSE_BAD_STATUS', `reject() takes a status from 400 to 599, not ${status}.`)
  }
  sendProblem(route[CONTEXT], { status, reason, deliberate: true })
}

export function sendData(route: Route, data: unknown): void {
  const context = route[CONTEXT]
  checkSession(context)
  const unawaited = context.host.revealsErrors(context.request) && describeUnawaited(data)
  if (unawaited) throw new WaypostError('RESPONSE_DATA_NOT_AWAITED', unawaited)
  context.beforeJson?.(data)
  context.host.sendJson(route.response, data)
}

export function sendView(route: Route, data: unknown): void | PromiseLike<void> {
  const context = route[CONTEXT]
  const { host, request, response } = context
  checkSession(context)
  const html = host.renderView(request, response, { name: route.templatePath, data, layout: route.layout })
  if (!isThenable(html)) return host.sendHtml(response, html as string)
  markAnswered(response)
  // Handled here, because a step that calls html() need not return it.
  return html.then(
    (text) => host.sendHtml(response, text as string),
    (reason: unknown) => sendProblem(context, problemOf(reason)),
  )
}

export function sendRedirect(route: Route, [first, second]: unknown[]): void {
  // Express 4 takes the status last as well.
  const [status, url] = (typeof first === 'number' ? [first, second] : [second, first]) as [number?, unknown?]
  const { request, response } = route
  if (typeof url !== 'string') {
    throw new WaypostError(
      'RESPONSE_BAD_REDIRECT',
      `redirect() needs a path or URL, not ${String(url)}. Make one with pathTo().`,
    )
  }
  checkSession(route[CONTEXT])
  // After a 302, fetch repeats a DELETE or PUT at the new address.
  response.redirect(
    status ?? (request.method === 'GET' || request.method === 'HEAD' ? 302 : 303),
    withPrefix(route[CONTEXT], url),
  )
}

/** A mounted app's `/posts` is its own, if its map has that page. Any other path is the parent's, and stays as it is. */
function withPrefix({ host, baseUrl, matcher }: RouteContext, url: string): string {
  if (host.guest || baseUrl === '' || !url.startsWith('/')) return url
  const [path] = url.split(/[?#]/) as [string]
  if (`${path}/`.startsWith(`${baseUrl}/`) || /^.[/\\]/.test(path)) return url
  try {
    return matcher?.match('GET', path) ? baseUrl + url : url
  } catch {
    // A path that cannot be decoded is no page of the map.
    return url
  }
}

function checkSession(context: RouteContext): void {
  if (context.usesSession) context.host.sessions.check(context.request)
}
