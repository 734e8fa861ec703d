import type { ValueType } from '../../model/resource/attribute.js'
import { describeResource, isResourceRecord } from '../../model/resource/description.js'
import type { AnyRecord } from '../../model/resource/resource-class.js'
import { humanize } from '../../support/inflector.js'
import { isPlainObject } from '../../support/plain-object.js'
import { badArgument } from '../../views/view-errors.js'
import type { Option } from './field-spec.js'
import { textOf } from './markup.js'

const NAMES = ['name', 'title', 'label']

export const YES_OR_NO: Option[] = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
]

/** The choices of an enum, or of a list's members. Only plain identifiers are put into words: `en-GB` stays. */
export function optionsOfType(type: ValueType): Option[] | undefined {
  const { choices, kind } = type.item ?? type
  if (type.item && kind === 'boolean') return undefined
  return choices
    ?.map(String)
    .map((value) => ({ value, label: /^[a-z][a-z_]*$/.test(value) ? humanize(value) : value }))
}

/** From `options=`: records, `{ value, label }` objects, or plain values. */
export function optionsFrom(list: unknown): Option[] {
  if (!Array.isArray(list))
    throw badArgument('options= takes a list of records, of values, or of { value, label }.')
  return list.map((item: unknown) => {
    if (isResourceRecord(item)) return optionOfRecord(item)
    const { value, label } = isPlainObject(item) ? item : { value: item, label: item }
    return { value: textOf(value), label: textOf(label ?? value) }
  })
}

/** A stored value that is not on offer is added, or saving the form untouched would change it. */
export function withCurrent(options: Option[], values: string[]): Option[] {
  const missing = values.filter((value) => value !== '' && !options.some((option) => option.value === value))
  return [...options, ...[...new Set(missing)].map((value) => ({ value, label: value }))]
}

function optionOfRecord(record: AnyRecord): Option {
  const { primaryKey, attributes } = describeResource(record)
  const named = NAMES.filter((name) => !attributes.get(name)?.hidden).map((name) => textOf(record[name]))
  const value = textOf(record[primaryKey])
  return { value, label: named.find(Boolean) ?? `#${value}` }
}
