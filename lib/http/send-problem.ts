import type { Request, Response } from 'express'
import { FORMATS, type Format } from '../routing/route-record.js'
import { markAnswered } from './answered.js'
import type { Host } from './host.js'
import { isDevelopment, isLocal } from './local-request.js'
import { negotiate, varyOnAccept } from './negotiation.js'
import { plainErrorPage } from './plain-error-page.js'
import { documentOf, type Problem, type ProblemDocument } from './problem.js'

/** A request, and how its errors should look. */
export interface Exchange {
  host: Host
  request: Request
  response: Response
  /** The format of the answer. Negotiated afresh if there is none yet. */
  format?: Format
  layout?: string | false
}

// Set for a body that will now never be sent.
const STALE_HEADERS = [
  'content-type',
  'content-length',
  'content-encoding',
  'content-disposition',
  'etag',
  'last-modified',
]

/** Answers with a problem document or an error page. Never throws, and never leaves the request open. */
export function sendProblem(exchange: Exchange, problem: Problem): void {
  const { host, request, response } = exchange
  if (response.headersSent) return abandon(exchange, problem.reason)
  if (problem.status >= 500) host.log(request).error({ err: problem.reason }, 'Request failed')
  markAnswered(response)
  answer(exchange, problem).catch((reason: unknown) => abandon(exchange, reason))
}

/** For a failure that comes too late to be told: logs it, and cuts off a half-sent response so that it cannot pass for whole. */
export function abandon(exchange: Exchange, reason: unknown): void {
  logLateFailure(exchange, reason)
  if (!exchange.response.writableEnded) exchange.response.destroy()
}

export function logLateFailure({ host, request }: Exchange, reason: unknown): void {
  host.log(request).error({ err: reason }, 'Request failed after its response had begun')
}

async function answer(exchange: Exchange, problem: Problem): Promise<void> {
  const { host, request, response } = exchange
  const revealed = host.revealsErrors(request) && (!isDevelopment(request) || isLocal(request))
  const document = documentOf(problem, revealed)
  for (const name of STALE_HEADERS) response.removeHeader(name)
  if (problem.status >= 500) response.setHeader('Cache-Control', 'no-store')
  response.statusCode = problem.status
  varyOnAccept(response)

  if ((exchange.format ?? negotiate(request, FORMATS)) === 'json') {
    response.setHeader('Content-Type', 'application/problem+json; charset=utf-8')
    return host.sendJson(response, document)
  }
  const page = host.debugPage?.(request, problem) ?? (await errorView(exchange, document))
  host.sendHtml(response, page ?? plainErrorPage(document))
}

async function errorView(
  { host, request, response, layout }: Exchange,
  data: ProblemDocument,
): Promise<string | undefined> {
  try {
    const name = [`errors/${data.status}`, 'errors/default'].find((view) => host.hasView(request, view))
    return name && (await host.renderView(request, response, { name, data, layout }))
  } catch (err) {
    host.log(request).error({ err }, 'The error view failed')
    return undefined
  }
}
