import { mapError } from './map-error.js'

export interface Segment {
  kind: 'static' | 'param' | 'rest'
  /** The literal text, or the parameter's name. */
  text: string
}

const PARAM_NAME = /^(?!__proto__$)[\p{L}_][\p{L}\d_]*$/u
const PATTERN_SYNTAX = /[:*?#(){}[\]\\\p{Cc}]|%|^\.\.?$/u

/** Joins parts into a path with one slash before each segment and none at the end. */
export function joinPath(...parts: string[]): string {
  return `/${joinName(...parts)}`
}

/** The same for file names, which have no leading slash. */
export function joinName(...parts: string[]): string {
  return parts
    .flatMap((part) => part.split('/'))
    .filter(Boolean)
    .join('/')
}

export function segmentsOf(path: string): Segment[] {
  return path
    .split('/')
    .filter(Boolean)
    .map((text) => {
      if (text.startsWith(':')) return { kind: 'param', text: text.slice(1) }
      // A bare star is parameter 0, as in Express 4.
      if (text.startsWith('*')) return { kind: 'rest', text: text.slice(1) || '0' }
      return { kind: 'static', text }
    })
}

/** The names of a declared path's parameters. Throws if the path is not one that the map accepts. */
export function checkedParams(path: string): string[] {
  const refuse = (cause: string): Error => mapError('ROUTE_BAD_PATH', `The path '${path}' ${cause}`)
  const segments = segmentsOf(path)
  const names: string[] = []
  for (const [index, { kind, text }] of segments.entries()) {
    if (text.endsWith('?'))
      throw refuse('has an optional part. Declare it twice, with and without that part.')
    if (
      kind === 'static'
        ? PATTERN_SYNTAX.test(text)
        : !PARAM_NAME.test(text) && !(kind === 'rest' && text === '0')
    ) {
      throw refuse(
        `cannot have '${text}'. A segment is plain unencoded text, a whole ':name', or a final '*name'.`,
      )
    }
    if (kind === 'static') continue
    if (kind === 'rest' && index < segments.length - 1) {
      throw refuse("goes on after a '*'. Only the last segment can be one, as in '/files/*rest'.")
    }
    if (names.includes(text))
      throw refuse(`has ':${text}' twice. Rename one; a resource takes the option 'param'.`)
    names.push(text)
  }
  return names
}

/** The path without its parameters' names. Two paths of one shape match the same URLs. */
export function shapeOf(path: string): string {
  return joinPath(
    ...segmentsOf(path).map(({ kind, text }) => ({ static: text, param: ':', rest: '*' })[kind]),
  )
}
