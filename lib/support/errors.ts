/** A spot in an application's source. */
export interface Place {
  file: string
  line?: number
  column?: number
}

export interface WaypostErrorOptions {
  /** Where in the application the mistake is. */
  place?: Place
  /** The HTTP status to answer with. Below 500, `detail` is shown to the client. */
  status?: number
  cause?: unknown
}

/** Every error that Waypost raises. Tell them apart by `code`, which is stable; the wording is not. */
export class WaypostError extends Error {
  readonly code: string
  /** The cause and the fix, without the code and the place that `message` starts with. */
  readonly detail: string
  declare readonly place?: Place
  declare readonly status?: number

  constructor(code: string, detail: string, { place, status, cause }: WaypostErrorOptions = {}) {
    super(`${code}${place ? ` ${formatPlace(place)}` : ''}  ${detail}`, cause === undefined ? {} : { cause })
    this.name = new.target.name
    this.code = code
    this.detail = detail
    if (place) this.place = place
    if (status) this.status = status
  }
}

/** `app/routes.ts:12`: short for files under the working directory, and clickable in a terminal. */
export function formatPlace({ file, line }: Place): string {
  const path = file.replaceAll('\\', '/')
  const base = `${globalThis.process?.cwd?.().replaceAll('\\', '/')}/`
  const shown = path.startsWith(base) ? path.slice(base.length) : path
  return line ? `${shown}:${line}` : shown
}

/** The text of whatever was thrown. */
export function messageOf(reason: unknown): string {
  if (reason instanceof WaypostError) return reason.detail
  return reason instanceof Error ? reason.message : String(reason)
}

/** Gets a failure that need not stop the work around it. */
export type OnFailure = (reason: unknown) => void

/** The `OnFailure` that stops at the first. */
export function rethrow(reason: unknown): never {
  throw reason
}
