import { formatPlace, messageOf, type Place, WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'

/** Gives a failure the template line that it happened on. The innermost template has the last word. */
export function placeError(reason: unknown, place: Place): WaypostError {
  if (reason instanceof WaypostError && reason.place?.file.endsWith('.hbs')) return reason
  return reason instanceof WaypostError
    ? new WaypostError(reason.code, reason.detail, { place, status: reason.status, cause: reason.cause })
    : new WaypostError('VIEW_RENDER_FAILED', messageOf(reason), { place, cause: reason })
}

export function missingView(name: string, file: string, known: Iterable<string>): WaypostError {
  const detail = `There is no view '${name}'. Create ${formatPlace({ file })}.${suggest(name, known)}`
  return new WaypostError('VIEW_NOT_FOUND', detail)
}

export function missingLayout(name: string, file: string, known: Iterable<string>): WaypostError {
  const detail = `There is no layout '${name}'. Create ${formatPlace({ file })}.${suggest(name, known)}`
  return new WaypostError('VIEW_LAYOUT_NOT_FOUND', detail)
}

export function missingPartial(name: string, known: Iterable<string>): WaypostError {
  const fix = `Create views/partials/${name}.hbs or views/${name}.hbs.`
  return new WaypostError(
    'VIEW_PARTIAL_NOT_FOUND',
    `There is no partial '${name}'. ${fix}${suggest(name, known)}`,
  )
}

export function missingHelper(name: string, known: Iterable<string>): WaypostError {
  const detail = `There is no helper '${name}'. Add it to app/helpers/.${suggest(name, known)}`
  return new WaypostError('VIEW_HELPER_NOT_FOUND', detail)
}

export function badArgument(detail: string): WaypostError {
  return new WaypostError('HELPER_BAD_ARGUMENT', detail)
}
