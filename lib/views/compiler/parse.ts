import Handlebars from 'handlebars'
import { syntaxError } from './syntax-error.js'
import { type PartialStatement, type Path, type Program, walk } from './syntax.js'

/** The `@` variable that holds the RenderScope. */
export const SCOPE_VARIABLE = '$scope'
/** The helper that lays a partial's `key=value` arguments over its context. */
export const OVERLAY_HELPER = '$overlay'

const SCOPE_PROPERTIES = new Set(['baseUrl', 'flash', 'locals', 'url'])

/** Handlebars' syntax tree of a template, as written. */
export function parse(text: string, file: string): Program {
  try {
    return Handlebars.parse(text.replace(/^\uFEFF/, '')) as unknown as Program
  } catch (cause) {
    throw syntaxError(cause, { file, text })
  }
}

/** The tree with Waypost's two additions spelled in plain Handlebars, so that both runtimes have them. */
export function parseAndExpand(text: string, file: string): Program {
  const program = parse(text, file)
  for (const node of walk(program)) {
    if (node.type === 'PathExpression') expandScopeVariable(node)
    else if (node.type === 'PartialStatement' || node.type === 'PartialBlockStatement') expandOverlay(node)
  }
  return program
}

// Loops copy their `@` variables, which would read a lazy `@flash` that the template never asked for.
function expandScopeVariable(path: Path): void {
  if (path.data && SCOPE_PROPERTIES.has(path.parts[0]!)) path.parts.unshift(SCOPE_VARIABLE)
}

// Handlebars would copy the context's own properties, and so lose a model's getters.
function expandOverlay(partial: PartialStatement): void {
  const { hash, loc, params } = partial
  if (!hash || params.length > 1) return
  const path = (original: string, parts: string[]): Path => {
    return { type: 'PathExpression', data: false, depth: 0, parts, original, loc }
  }
  const context = params[0] ?? path('this', [])
  const helper = path(OVERLAY_HELPER, [OVERLAY_HELPER])
  partial.params = [{ type: 'SubExpression', path: helper, params: [context], hash, loc }]
  partial.hash = undefined
}
