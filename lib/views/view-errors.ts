import { formatPlace, messageOf, type Place, WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'

const placed = new WeakSet<WaypostError>()

/** Gives a failure the template line that it happened on. The innermost template has the last word. */
export function placeError(reason: unknown, place: Place): WaypostError {
  if (reason instanceof WaypostError && placed.has(reason)) return reason
  const error =
    reason instanceof WaypostError
      ? new WaypostError(reason.code, reason.detail, { place, status: reason.status, cause: reason.cause })
      : new WaypostError('VIEW_RENDER_FAILED', messageOf(reason), { place, cause: reason })
  placed.add(error)
  return error
}

/** Handlebars words its syntax errors in three ways, each with the line somewhere else. */
export function syntaxError(cause: unknown, file: string): WaypostError {
  const message = messageOf(cause)
  const line = Number((cause as { lineNumber?: number }).lineNumber ?? /on line (\d+)/.exec(message)?.[1])
  const detail = message.endsWith("got 'EOF'")
    ? 'The file ends inside a block or a {{ }}. Close it.'
    : message.replace(/ on line \d+| - \d+:\d+$/, '')
  return new WaypostError('VIEW_SYNTAX_ERROR', detail, { place: { file, line: line || undefined }, cause })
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
