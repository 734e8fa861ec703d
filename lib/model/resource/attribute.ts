import { globalRegistry, parse, type core } from 'zod'
import { equal } from '../../query/compare.js'
import { clone, type Value } from '../../query/values.js'
import { humanize } from '../../support/inflector.js'

export type AttributeKind =
  'string' | 'text' | 'integer' | 'number' | 'boolean' | 'date' | 'enum' | 'list' | 'object' | 'json'

export type Choice = string | number | boolean

/** What a zod schema says of a value, in the terms that forms, URLs and documents need. */
export interface ValueType {
  /** `text` is a long string. `json` is anything with no one plain type: a union, a record, `z.json()`. */
  kind: AttributeKind
  schema: core.$ZodType
  /** `.meta({ title })`, or else the name in words. */
  label: string
  description?: string
  /** May be left out of a write: it is optional, or has a default. */
  optional: boolean
  nullable: boolean
  /** Gives a fresh copy of the default, if there is one. */
  default?: () => Value
  /** The default comes from a function that gives a new value each time, such as a token or the time. */
  defaultVaries?: boolean
  /** Inclusive bounds: on the length of a string or list, on a number, or on a date's milliseconds. */
  min?: number
  max?: number
  /** A string's zod format: `email`, `url`, `uuid`, `date` and so on. */
  format?: string
  choices?: readonly Choice[]
  item?: ValueType
  fields?: ReadonlyMap<string, ValueType>
  /** An object that takes keys besides its `fields`. */
  loose?: boolean
}

export interface Attribute extends ValueType {
  name: string
  hidden: boolean
  readonly: boolean
  /** Kept by Waypost and not declared: the id, the timestamps and the version. */
  automatic: boolean
}

const LONGEST_LINE = 255

export function describeSchema(name: string, schema: core.$ZodType, within: core.$ZodType[] = []): ValueType {
  const layers = layersOf(schema)
  const definitions = layers.map(definitionOf)
  const meta = Object.assign({}, ...layers.map((layer) => globalRegistry.get(layer)).reverse())
  const inner = layers.at(-1)!
  const type: ValueType = {
    kind: 'json',
    schema,
    label: meta.title ?? humanize(name),
    optional: schema._zod.optin !== undefined,
    nullable: definitions.some((definition) => definition.type === 'nullable'),
  }
  if (meta.description) type.description = meta.description
  const fallback = definitions.find(({ type }) => type === 'default' || type === 'prefault')
  if (fallback?.type === 'default') type.default = () => clone(fallback.defaultValue as Value)
  if (fallback?.type === 'prefault') type.default = () => clone(parse(schema, undefined) as Value)
  if (fallback && 'defaultValue' in fallback)
    type.defaultVaries = differ(fallback.defaultValue, fallback.defaultValue)
  // A schema may contain itself, as a tree does.
  if (within.includes(inner)) return type
  Object.assign(type, shapeOf(name, inner, [...within, inner]))
  readChecks(type, inner)
  if (type.kind === 'string' && (meta.long ?? (!type.format && (type.max ?? 0) > LONGEST_LINE))) {
    type.kind = 'text'
  }
  return type
}

/** Whether a value of this type is never a list or an object. */
export function isScalar({ kind }: ValueType): boolean {
  return kind !== 'list' && kind !== 'object' && kind !== 'json'
}

// Two dates made in the same millisecond are equal, but a constant one is the same object.
function differ(first: unknown, second: unknown): boolean {
  return first instanceof Date ? first !== second : !equal(first as Value, second as Value)
}

function definitionOf(schema: core.$ZodType): core.$ZodTypes['_zod']['def'] {
  return (schema as core.$ZodTypes)._zod.def
}

/** The schema, then each one that it wraps. */
function layersOf(schema: core.$ZodType): core.$ZodType[] {
  const definition = definitionOf(schema)
  if ('innerType' in definition) return [schema, ...layersOf(definition.innerType)]
  if (definition.type === 'lazy') return [schema, ...layersOf((schema as core.$ZodLazy)._zod.innerType)]
  if (definition.type !== 'pipe') return [schema]
  const preprocessed = definitionOf(definition.in).type === 'transform'
  return [schema, ...layersOf(preprocessed ? definition.out : definition.in)]
}

function shapeOf(name: string, schema: core.$ZodType, within: core.$ZodType[]): Partial<ValueType> {
  const definition = definitionOf(schema)
  switch (definition.type) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'date':
      return { kind: definition.type }
    case 'array':
      return { kind: 'list', item: describeSchema(name, definition.element, within) }
    case 'object': {
      const fields = Object.entries(definition.shape)
      const loose = definition.catchall !== undefined && definitionOf(definition.catchall).type !== 'never'
      return {
        kind: 'object',
        loose,
        fields: new Map(fields.map(([key, of]) => [key, describeSchema(key, of, within)])),
      }
    }
  }
  const choices = [...(schema._zod.values ?? [])].filter((value) => value !== null && value !== undefined)
  return choices.length > 0 ? { kind: 'enum', choices: choices as Choice[] } : {}
}

function readChecks(type: ValueType, schema: core.$ZodType): void {
  // A schema such as z.int() or z.email() is its own first check.
  const checks = [schema, ...(schema._zod.def.checks ?? [])].map(
    (check) => check._zod.def as core.$ZodChecks['_zod']['def'],
  )
  if (checks.some((check) => check.check === 'number_format' && check.format.includes('int'))) {
    type.kind = 'integer'
  }
  const atLeast = (bound: number): number => (type.min = Math.max(type.min ?? bound, bound))
  const atMost = (bound: number): number => (type.max = Math.min(type.max ?? bound, bound))
  const step = type.kind === 'integer' ? 1 : 0
  for (const check of checks) {
    if (check.check === 'min_length') atLeast(check.minimum)
    if (check.check === 'max_length') atMost(check.maximum)
    if (check.check === 'length_equals') type.min = type.max = check.length
    if (check.check === 'greater_than') atLeast(Number(check.value) + (check.inclusive ? 0 : step))
    if (check.check === 'less_than') atMost(Number(check.value) - (check.inclusive ? 0 : step))
    if (check.check === 'string_format' && check.format !== 'regex') type.format ??= check.format
  }
}
