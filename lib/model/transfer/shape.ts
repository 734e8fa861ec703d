import type { ValueType } from '../resource/attribute.js'
import type { Definition } from '../resource/definition.js'
import type { Source } from '../source.js'
import type { ColumnType } from './options.js'
import type { DeclaredField, Shape } from './reading.js'

export function shapeOfCollection({ options, schema: { primaryKey } }: Source): Shape {
  const { ids = 'increment', timestamps, versioned, types = {} } = options
  const fields = new Map<string, DeclaredField>([
    [primaryKey, { type: ids === 'increment' ? 'integer' : 'string' }],
  ])
  for (const [name, type] of Object.entries(types)) {
    fields.set(name, { type: type === 'array' || type === 'object' ? 'json' : type })
  }
  if (timestamps) fields.set('createdAt', { type: 'date' }).set('updatedAt', { type: 'date' })
  if (versioned) fields.set('version', { type: 'integer' })
  return { primaryKey, fields, closed: false }
}

export function shapeOfResource({
  primaryKey,
  attributes,
}: Pick<Definition, 'primaryKey' | 'attributes'>): Shape {
  const fields = new Map<string, DeclaredField>()
  const declare = (name: string, value: ValueType): void => {
    const type = columnTypeOf(value)
    const isRequiredText = type === 'string' && !value.optional && !name.includes('.') && name !== primaryKey
    fields.set(name, { type, blank: value.nullable ? null : isRequiredText ? '' : undefined })
    for (const [key, field] of (value.item ?? value).fields ?? []) declare(`${name}.${key}`, field)
    if (value.item?.kind === 'date') fields.get(name)!.holdsDates = true
  }
  for (const [name, attribute] of attributes) declare(name, attribute)
  return { primaryKey, fields, closed: true }
}

function columnTypeOf({ kind, choices = [] }: ValueType): ColumnType {
  if (kind === 'enum') return choices.every((choice) => typeof choice === 'string') ? 'string' : 'json'
  if (kind === 'text') return 'string'
  return kind === 'list' || kind === 'object' ? 'json' : kind
}

/** The shape, with the caller's types over its own. */
export function withTypes(shape: Shape, types: Record<string, ColumnType> = {}): Shape {
  const fields = new Map(shape.fields)
  for (const [name, type] of Object.entries(types)) fields.set(name, { ...fields.get(name), type })
  return { ...shape, fields }
}
