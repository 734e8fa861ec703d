import { declaredName } from '../field-names.js'
import { COLUMN_TYPES } from '../option-rules.js'
import type { Shape } from '../reading.js'

/** A heading that declares its column's type, such as `born:date`. */
export const TYPED_HEADING = new RegExp(`^(.+):(${COLUMN_TYPES.join('|')})$`, 's')

/** Whether a cell is surely a heading: it names a declared field, with or without a type. */
export function isKnownHeading(cell: string, shape: Shape): boolean {
  return declaredName(cell.replace(TYPED_HEADING, '$1'), shape) !== undefined
}
