import { isPlainObject } from '../support/plain-object.js'
import { encodeParam, encodeRest } from './param-text.js'
import { segmentsOf } from './path-pattern.js'

export type Params = Record<string, unknown>

interface Hole {
  before: string
  name: string
  rest: boolean
  /** The field of a record that fills it, if the record has none of the hole's own name. */
  field: string
}

/** A path with holes for its parameters. */
export class PathTemplate {
  readonly params: string[]
  readonly #holes: Hole[] = []
  readonly #end: string

  /** `lastField` is the field that the last parameter stands for: `id`, for the `:postId` of `/posts/:postId/comments`. */
  constructor(
    readonly path: string,
    lastField?: string,
  ) {
    let text = ''
    for (const segment of segmentsOf(path)) {
      if (segment.kind === 'static') {
        text += `/${encodeURI(segment.text).replaceAll('%25', '%')}`
      } else {
        this.#holes.push({
          before: `${text}/`,
          name: segment.text,
          rest: segment.kind === 'rest',
          field: segment.text,
        })
        text = ''
      }
    }
    if (lastField) this.#holes.at(-1)!.field = lastField
    this.#end = path.endsWith('/') ? `${text}/` : text
    this.params = this.#holes.map(({ name }) => name)
  }

  /** The path, or `undefined` if a parameter has no usable value. */
  fill(params?: Params, record?: Params): string | undefined {
    let path = ''
    for (const hole of this.#holes) {
      const value = valueFor(hole, params, record)
      if (Number.isSafeInteger(value)) {
        path += hole.before + (value as number)
        continue
      }
      const text = textOf(value)
      if (text === undefined) return undefined
      path += hole.before + (hole.rest ? encodeRest(text) : encodeParam(text))
    }
    return path + this.#end
  }

  missing(params?: Params, record?: Params): string | undefined {
    return this.#holes.find((hole) => textOf(valueFor(hole, params, record)) === undefined)?.name
  }
}

function valueFor({ name, field }: Hole, params?: Params, record?: Params): unknown {
  return params?.[name] ?? (record && (name in record ? record[name] : record[field]))
}

/** Objects count only if they say how to print themselves, as a database's id type does. */
function textOf(value: unknown): string | undefined {
  if (value === undefined || value === null || value === '' || Number.isNaN(value)) return undefined
  if (value instanceof Date) return value.toISOString()
  if (typeof value === 'function' || Array.isArray(value) || isPlainObject(value)) return undefined
  return typeof value === 'object' && value.toString === Object.prototype.toString ? undefined : String(value)
}
