import type { AnyRecord } from '../../model/resource/resource-class.js'
import type { FieldErrors } from '../../query/validation-error.js'
import type { Frame, HelperOptions } from '../../views/helper.js'
import { badArgument } from '../../views/view-errors.js'

/** The form that the helpers inside `{{#formFor}}` write for. */
export interface Form {
  record: AnyRecord
  /** What its fields are named under: the `post` of `post[title]`. */
  key: string
  /** What the ids of its controls start with. */
  id: string
  /** What was typed before a failure. It wins over the record's values. */
  typed: Record<string, unknown>
  errors: FieldErrors
  /** The attributes that the path decides. */
  fixed: string[]
  /** The foreign keys that the scope decides, which get no field. */
  decided: string[]
  choices: ReadonlyMap<string, AnyRecord[]> | undefined
}

const FORM = 'waypost:form'

export function frameWith(data: Frame, form: Form): Frame {
  return Object.assign({}, data, { _parent: data, [FORM]: form })
}

export function formAround({ name, data }: HelperOptions<object>): Form {
  if (data[FORM]) return data[FORM] as Form
  throw badArgument(`${name} belongs inside {{#formFor record}}…{{/formFor}}.`)
}

export function controlId(form: Form, path: readonly string[]): string {
  return [form.id, ...path].join('-').replace(/[^\w-]/g, '_')
}
