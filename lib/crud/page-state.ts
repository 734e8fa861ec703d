import type { AnyRecord } from '../model/resource/resource-class.js'
import type { FieldErrors } from '../query/validation-error.js'
import type { Params } from './paths.js'

/** The key of `errors` for messages about a record as a whole. */
export const WHOLE_RECORD = 'base'

/** A form that could not be saved. */
export interface Submission {
  record: AnyRecord
  /** What was typed, which can be more than the record holds. */
  fields: Record<string, unknown>
  errors: FieldErrors
}

/** What the default routes tell the form helpers, beside the view's data. */
export interface PageState {
  /** The parameters of parents that the path may leave out. */
  params?: Params
  /** For the form of `Resource`: the records that each foreign key can name, and the keys that its scope decides. */
  choices?: { Resource: unknown; byForeignKey: Map<string, AnyRecord[]>; decided: string[] }
  submission?: Submission
}

const STATE = Symbol('waypost.page')

/** Kept in `response.locals`, which every helper can reach. */
export function pageState(locals: object): PageState {
  return ((locals as { [STATE]?: PageState })[STATE] ??= {})
}
