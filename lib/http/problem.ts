import { STATUS_CODES } from 'node:http'
import { messageOf, WaypostError } from '../support/errors.js'
import { isPlainObject } from '../support/plain-object.js'

/** Why a request failed. */
export interface Problem {
  status: number
  /** What was thrown or given to `reject`. */
  reason: unknown
  /** The reason was chosen for the client, by a call to `reject`. */
  deliberate: boolean
}

/** The body of an error response, by RFC 9457. */
export interface ProblemDocument {
  type: string
  title: string
  status: number
  detail?: string
  [member: string]: unknown
}

interface Reason {
  status?: unknown
  statusCode?: unknown
  message?: unknown
  errors?: unknown
  expose?: unknown
}

/** An error with a status keeps it. Any other Error is a 500, and a rejection that is no Error a 400. */
export function problemOf(reason: unknown): Problem {
  return { status: statusOf(reason) ?? (reason instanceof Error ? 500 : 400), reason, deliberate: false }
}

export function statusOf(reason: unknown): number | undefined {
  const { status, statusCode } = (reason ?? {}) as Reason
  return [status, statusCode].find(isErrorStatus)
}

export function isErrorStatus(status: unknown): status is number {
  return Number.isInteger(status) && (status as number) >= 400 && (status as number) <= 599
}

/** What the client is told. Without `reveal`, a fault of the server's is only ever its status. */
export function documentOf(problem: Problem, reveal: boolean): ProblemDocument {
  const { status, reason } = problem
  const basics = { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status }
  if (!reveal && isPrivate(problem)) return basics
  if (reason === undefined || reason === null) return basics
  if (typeof reason !== 'object') return { ...basics, detail: String(reason) }
  if (problem.deliberate && isPlainObject(reason)) return { ...basics, ...reason, status }
  if (problem.deliberate && Array.isArray(reason)) return { ...basics, errors: reason }

  const { message, errors } = reason as Reason
  return {
    ...basics,
    ...(typeof message === 'string' && { detail: reason instanceof Error ? messageOf(reason) : message }),
    ...(reason instanceof WaypostError && { code: reason.code }),
    ...(isPlainObject(errors) && status < 500 && { errors }),
    ...(reason instanceof Error && status >= 500 && { stack: reason.stack }),
  }
}

function isPrivate({ status, reason, deliberate }: Problem): boolean {
  if ((reason as Reason | undefined)?.expose === false) return true
  return status >= 500 && (!deliberate || reason instanceof Error)
}
