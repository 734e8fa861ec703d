import type { Response } from 'express'
import { WaypostError } from '../support/errors.js'
import { problemOf } from './problem.js'
import { sendProblem, type Exchange } from './send-problem.js'

export function answerOptions(response: Response, allowed: readonly string[]): void {
  response.writeHead(204, { Allow: allowed.join(', ') }).end()
}

/** Answers a request that no route took. `allowed` lists the verbs that its path does have. */
export function answerUnmatched(exchange: Exchange, allowed: readonly string[]): void {
  const { request, response } = exchange
  if (allowed.length === 0) {
    return sendProblem(
      exchange,
      problemOf(new WaypostError('REQUEST_NOT_FOUND', 'There is nothing at this address.', { status: 404 })),
    )
  }
  if (request.method === 'OPTIONS') return answerOptions(response, allowed)
  response.setHeader('Allow', allowed.join(', '))
  const detail = `This address does not take ${request.method}. It takes ${allowed.join(', ')}.`
  sendProblem(exchange, problemOf(new WaypostError('REQUEST_WRONG_METHOD', detail, { status: 405 })))
}
