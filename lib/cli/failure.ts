import { join, sep } from 'node:path'
import { inspect } from 'node:util'
import { formatPlace, messageOf, WaypostError, type Place } from '../support/errors.js'
import { applicationPlaces } from '../support/stack-places.js'
import { printAside, style } from './output.js'
import { PACKAGE_ROOT } from './own-package.js'

const BIN = join(PACKAGE_ROOT, 'bin', sep)

/** What went wrong, as plain data that can pass between processes. */
export interface Failure {
  code?: string
  place?: Place
  detail: string
  /** Only for what may be a fault of Waypost's own, or when `WAYPOST_DEBUG` is set. */
  trace?: string
}

/** A failure that another process has described already. */
export class RelayedFailure extends Error {
  constructor(readonly failure: Failure) {
    super(failure.detail)
  }
}

export function failureOf(reason: unknown): Failure {
  if (reason instanceof RelayedFailure) return reason.failure
  const { code, stack, syscall } = (reason ?? {}) as NodeJS.ErrnoException
  const place =
    (reason instanceof WaypostError && reason.place) ||
    applicationPlaces(stack).find(({ file }) => !file.startsWith(BIN))
  const explained = reason instanceof WaypostError || syscall !== undefined || place !== undefined || !stack
  return {
    code: reason instanceof WaypostError ? code : undefined,
    place,
    detail: messageOf(reason),
    trace: explained && !process.env.WAYPOST_DEBUG ? undefined : inspect(reason),
  }
}

export function printFailure({ code, place, detail, trace }: Failure): void {
  const where = place ? ` ${style.cyan(formatPlace(place))}` : ''
  printAside(`${style.red(code ?? 'error')}${where}  ${detail}`)
  if (trace) printAside(style.dim(trace))
}

/** Prints what was thrown: a mistake as its code, place and fix, with no stack trace. */
export function reportFailure(reason: unknown): void {
  printFailure(failureOf(reason))
}
