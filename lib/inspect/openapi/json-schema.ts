import { toJSONSchema, type core } from 'zod'
import { describeSchema, type ValueType } from '../../model/resource/attribute.js'
import { isPlainObject } from '../../support/plain-object.js'
import type { Components } from './components.js'
import { orNull, type JsonSchema } from './types.js'

type Direction = 'input' | 'output'

/** The JSON that a zod schema takes or gives. Schemas that have an `id`, or contain themselves, become components. */
export function jsonSchemaOf(schema: core.$ZodType, io: Direction, components: Components): JsonSchema {
  const {
    $schema,
    $defs = {},
    ...root
  } = toJSONSchema(schema, { io, unrepresentable: 'any', override: adjust })

  function hoist(reference: string): JsonSchema {
    const key = reference.replace('#/$defs/', '').replaceAll('~1', '/').replaceAll('~0', '~')
    const target = reference === '#' ? root : $defs[key]
    if (!target) return { $ref: reference }
    const isNamed = reference !== '#' && !key.startsWith('__schema')
    // By content, so that a schema is one component wherever it is used.
    const owner = JSON.stringify(isNamed ? target : [target, $defs])
    return components.schema(owner, isNamed ? key : 'Nested', () => relink(target) as JsonSchema)
  }

  function relink(node: unknown): unknown {
    if (Array.isArray(node)) return node.map(relink)
    if (!isPlainObject(node)) return node
    const copy = Object.fromEntries(Object.entries(node).map(([key, part]) => [key, relink(part)]))
    return typeof node.$ref === 'string' ? { ...copy, ...hoist(node.$ref) } : copy
  }

  return relink(root) as JsonSchema
}

function adjust({ zodSchema, jsonSchema }: { zodSchema: core.$ZodTypes; jsonSchema: JsonSchema }): void {
  const { def } = zodSchema._zod
  if (def.type === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' })
  // A stored object keeps keys that its schema no longer names.
  if (def.type === 'object' && !def.catchall) delete jsonSchema.additionalProperties
  // A sample of a token or of the time is no default, and would change the document on every run.
  if ('default' in jsonSchema && describeSchema('', zodSchema).defaultVaries) delete jsonSchema.default
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum
  if (def.type === 'string') dropFlaggedPatterns(zodSchema, jsonSchema)
  // A hint for forms.
  delete jsonSchema.long
}

/** JSON Schema has no flags, and without its `i` a pattern would refuse what the app takes. */
function dropFlaggedPatterns({ _zod: { def } }: core.$ZodTypes, jsonSchema: JsonSchema): void {
  const patterns = [def, ...(def.checks ?? []).map(({ _zod }) => _zod.def)] as { pattern?: RegExp }[]
  if (!patterns.some(({ pattern }) => /[ims]/.test(pattern?.flags ?? ''))) return
  delete jsonSchema.pattern
  // Where zod puts them if there are several.
  delete jsonSchema.allOf
}

/** What an update takes for a value. Nothing is filled in, and `null` clears one that is optional. */
export function changedValueOf(
  { schema, optional, nullable }: ValueType,
  components: Components,
): JsonSchema {
  const value = withoutDefault(jsonSchemaOf(schema, 'input', components))
  return optional && !nullable ? orNull(value) : value
}

/** For a place where a value that is left out is not filled in. */
export function withoutDefault({ default: _default, ...schema }: JsonSchema): JsonSchema {
  return schema
}
