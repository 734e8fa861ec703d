import { isScalar, type ValueType } from '../../model/resource/attribute.js'

/** One thing to pick. */
export interface Option {
  value: string
  label: string
}

/** All that writing one field takes. */
export interface FieldSpec {
  type: ValueType
  /** From the attribute down: `['address', 'city']`. */
  path: string[]
  name: string
  id: string
  label: string
  hint: string | undefined
  value: unknown
  required: boolean
  /** It is a part of an object that may be left out, so it must be able to stay blank. */
  inOptional: boolean
  options: Option[] | undefined
  /** Attributes for the control, from the template. */
  extra: Record<string, unknown>
}

/** Whether a type can be edited in ordinary controls without loss. Any other is edited as JSON text. */
export function hasControls(type: ValueType): boolean {
  if (type.item) return isScalar(type.item)
  if (type.fields) return !type.loose && [...type.fields.values()].every(hasControls)
  return isScalar(type)
}

/** Whether the server would refuse it blank. */
export function isRequired({ kind, optional, nullable, min = 0, format }: ValueType): boolean {
  if (optional || nullable) return false
  if (kind === 'string' || kind === 'text') return min > 0 || format !== undefined
  return ['integer', 'number', 'date', 'enum'].includes(kind)
}
