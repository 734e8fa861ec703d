import type { ValueType } from '../model/resource/attribute.js'
import { castValue } from '../model/resource/cast-value.js'
import { isPlainObject } from '../support/plain-object.js'

type Types = ReadonlyMap<string, ValueType>

const ON_MEMBERS = ['$push', '$addToSet', '$pull', '$pullAll']
const ON_VALUES = ['$min', '$max']

/** An operator must compare a date with a date, and plain JSON has only text for one. */
export function withOperandDates(types: Types, operator: string, path: string, operand: unknown): unknown {
  const type = typeAt(types, path)
  if (ON_MEMBERS.includes(operator)) return readDates(type?.item, operand)
  return ON_VALUES.includes(operator) ? readDates(type, operand) : operand
}

/** Goes through modifiers such as `$each` and `$lt`, and into the fields of objects. */
function readDates(type: ValueType | undefined, value: unknown): unknown {
  if (!type) return value
  if (Array.isArray(value)) return value.map((one) => readDates(type.item ?? type, one))
  if (typeof value === 'string') return castValue(type.item ?? type, value, 'json')
  if (!isPlainObject(value)) return value
  const entries = Object.entries(value).map(([key, part]) => [
    key,
    readDates(key[0] === '$' ? type : typeAt(type.fields, key), part),
  ])
  return Object.fromEntries(entries)
}

function typeAt(types: Types | undefined, path: string): ValueType | undefined {
  const [name, ...steps] = path.split('.')
  let type = types?.get(name!)
  for (const step of steps)
    type = /^\d+$/.test(step) && type?.item ? type.item : (type?.item ?? type)?.fields?.get(step)
  return type
}
