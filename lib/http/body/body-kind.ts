import type { IncomingMessage } from 'node:http'
import { parse } from 'content-type'
import { isPlainObject } from '../../support/plain-object.js'

export type BodyKind = 'json' | 'urlencoded' | 'multipart'

const JSON_TYPE = /^application\/([^/]+\+)?json$/

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
}

/** Which of the formats that Waypost parses the request says it sends. */
export function bodyKindOf({ headers }: IncomingMessage): BodyKind | undefined {
  const { type } = parse(headers['content-type'] ?? '', { parameters: false })
  if (type === 'application/x-www-form-urlencoded') return 'urlencoded'
  if (type === 'multipart/form-data') return 'multipart'
  return JSON_TYPE.test(type) ? 'json' : undefined
}

export function charsetOf({ headers }: IncomingMessage): string {
  return parse(headers['content-type'] ?? '').parameters.charset || 'utf-8'
}

/** Whether other middleware has read the body, or has given the request one. */
export function isBodyTaken(request: IncomingMessage & { body?: unknown }): boolean {
  const { body } = request
  // Express 4's parsers leave `{}` on the requests that they skip.
  const isGiven = body !== undefined && !(isPlainObject(body) && Object.keys(body).length === 0)
  return isGiven || request.readableDidRead || request.readableEnded
}
