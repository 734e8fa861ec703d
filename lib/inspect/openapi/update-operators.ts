import { isScalar, type Attribute, type ValueType } from '../../model/resource/attribute.js'
import type { Components } from './components.js'
import { conditionOf } from './condition.js'
import { changedValueOf, jsonSchemaOf } from './json-schema.js'
import { closedObjectOf, type JsonSchema } from './types.js'

type Path = [path: string, type: ValueType]

/** What an operator takes for a value of this type, or nothing if it does not apply to one. */
type Operand = (type: ValueType) => JsonSchema | false

const ANY: JsonSchema = {}
const INTEGER = { type: 'integer' }

/** The update operators that a request can use on these attributes, each with the paths that it fits. */
export function operatorSchemas(attributes: Attribute[], components: Components): Record<string, JsonSchema> {
  const paths = attributes.flatMap((attribute) => pathsIn(attribute.name, attribute))
  // Below these, any position or key makes a path.
  const open = paths.filter(([, { kind, loose }]) => kind === 'list' || kind === 'json' || loose)
  const inner = `^(${open.map(([path]) => path.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')).join('|')})\\.`
  const target = {
    type: 'string',
    anyOf: [{ enum: paths.map(([path]) => path) }, ...(open.length > 0 ? [{ pattern: inner }] : [])],
  }

  const operators = Object.entries(operandsOf(target, components)).flatMap(([operator, operandOf]) => {
    const operands = paths.map(([path, type]) => [path, operandOf(type)]).filter(([, operand]) => operand)
    if (operands.length + open.length === 0) return []
    const deeper = open.length > 0 && { patternProperties: { [inner]: ANY } }
    return [[operator, { ...closedObjectOf(Object.fromEntries(operands)), ...deeper }]]
  })
  return Object.fromEntries(operators)
}

function operandsOf(target: JsonSchema, components: Components): Record<string, Operand> {
  const valueOf = ({ schema }: ValueType): JsonSchema => jsonSchemaOf(schema, 'input', components)
  const arithmetic: Operand = ({ kind }) => ['integer', 'number', 'json'].includes(kind) && { type: 'number' }
  const extreme: Operand = (type) =>
    (type.kind === 'json' || isScalar(type)) && changedValueOf(type, components)
  const onList =
    (operandOf: (member: JsonSchema, item?: ValueType) => JsonSchema): Operand =>
    ({ kind, item }) =>
      (kind === 'list' || kind === 'json') && operandOf(item ? valueOf(item) : ANY, item)
  const adding = (modifiers: Record<string, JsonSchema>): Operand =>
    onList((member) => ({
      anyOf: [member, closedObjectOf({ $each: listOf(member), ...modifiers }, ['$each'])],
    }))
  return {
    $set: (type) => changedValueOf(type, components),
    $unset: ({ optional }) => optional && ANY,
    $rename: ({ optional }) => optional && target,
    $inc: arithmetic,
    $mul: arithmetic,
    $min: extreme,
    $max: extreme,
    $currentDate: ({ kind }) => kind === 'date' && { const: true },
    $push: adding({ $position: INTEGER, $slice: INTEGER }),
    $addToSet: adding({}),
    $pop: onList(() => ({ enum: [1, -1] })),
    $pull: onList((member, item) => (item && isScalar(item) ? conditionOf(member) : ANY)),
    $pullAll: onList(listOf),
  }
}

function pathsIn(path: string, type: ValueType): Path[] {
  const fields = [...(type.fields ?? [])]
  return [[path, type], ...fields.flatMap(([name, field]) => pathsIn(`${path}.${name}`, field))]
}

function listOf(items: JsonSchema): JsonSchema {
  return { type: 'array', items }
}
