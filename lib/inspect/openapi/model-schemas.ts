import type { MappedResource } from '../../crud/mapped-resource.js'
import type { Attribute } from '../../model/resource/attribute.js'
import { describeResource, type RelationDescription } from '../../model/resource/description.js'
import type { AnyResource } from '../../model/resource/resource-class.js'
import { pascalCase, singularize } from '../../support/inflector.js'
import type { Components } from './components.js'
import { changedValueOf, jsonSchemaOf } from './json-schema.js'
import { closedObjectOf, objectOf, orNull, type JsonSchema } from './types.js'
import { operatorSchemas } from './update-operators.js'

/** The JSON of records. Every schema here is made from `visibleAttributes`, so none can name a hidden one. */
export class ModelSchemas {
  readonly #includable = new Set<RelationDescription>()

  constructor(
    resources: readonly MappedResource[],
    readonly components: Components,
  ) {
    for (const { Resource, owner } of resources)
      for (const path of owner.include) this.#allow(Resource, path.split('.'))
  }

  /** A stored record, with the relations that some URL can include. */
  record(Resource: AnyResource): JsonSchema {
    return this.components.schema(Resource, modelName(Resource), () => {
      const { primaryKey, relations } = describeResource(Resource)
      const attributes = visibleAttributes(Resource)
      const isPresent = ({ name, automatic, schema }: Attribute): boolean =>
        automatic || name === primaryKey || (schema._zod.optout !== 'optional' && !takesAnything(schema))
      const fields = attributes.map((one) => [
        one.name,
        { ...jsonSchemaOf(one.schema, 'output', this.components), ...(one.readonly && { readOnly: true }) },
      ])
      const related = [...relations.values()].filter((relation) => this.#includable.has(relation))
      return objectOf(
        Object.fromEntries([...fields, ...related.map((one) => [one.name, this.#related(one)])]),
        attributes.filter(isPresent).map(({ name }) => name),
      )
    })
  }

  /** What a create takes. `supplied` are attributes that the server may fill in. */
  creation(mapped: MappedResource, supplied: readonly string[]): JsonSchema {
    const attributes = writableAttributes(mapped)
    const fields = attributes.map(({ name, schema }) => [
      name,
      jsonSchemaOf(schema, 'input', this.components),
    ])
    const required = attributes.filter(
      ({ name, optional, schema }) => !optional && !takesAnything(schema) && !supplied.includes(name),
    )
    return objectOf(
      Object.fromEntries(fields),
      required.map(({ name }) => name),
    )
  }

  /** What an update takes: fields or operators, but never both. What is left out stays as it is. */
  changes(mapped: MappedResource): JsonSchema {
    const { components } = this
    const attributes = writableAttributes(mapped)
    const version = mapped.description.versioned && { version: EXPECTED_VERSION }
    const values = Object.fromEntries(attributes.map((one) => [one.name, changedValueOf(one, components)]))
    const fields = { ...objectOf({ ...values, ...version }, []), propertyNames: { pattern: '^[^$]' } }
    if (attributes.length === 0) return fields
    const operators = {
      description: 'Update operators, applied to the stored record. The result is validated as fields are.',
      ...closedObjectOf({ ...operatorSchemas(attributes, components), ...version }),
    }
    // By content, since where a model is nested decides what can be written.
    const name = `${modelName(mapped.Resource)}Operators`
    return { anyOf: [fields, components.schema(JSON.stringify(operators), name, () => operators)] }
  }

  #related({ kind, target }: RelationDescription): JsonSchema {
    const record = this.record(target)
    const schema = kind === 'hasMany' ? { type: 'array', items: record } : orNull(record)
    return { ...schema, description: 'Present when it is included.' }
  }

  #allow(Resource: AnyResource, [name, ...rest]: string[]): void {
    const relation = name && describeResource(Resource).relations.get(name)
    if (!relation) return
    this.#includable.add(relation)
    this.#allow(relation.target, rest)
  }
}

export const EXPECTED_VERSION: JsonSchema = {
  type: 'integer',
  description: 'The version last seen. If the record has changed since, the answer is 409.',
}

export function modelName(Resource: AnyResource): string {
  const isNamed = Resource.name !== '' && Resource.name !== 'default'
  return isNamed ? Resource.name : pascalCase(singularize(describeResource(Resource).name))
}

export function visibleAttributes(Resource: AnyResource): Attribute[] {
  return [...describeResource(Resource).attributes.values()].filter(({ hidden }) => !hidden)
}

/** Even no value at all, though zod does not call such a schema optional. */
function takesAnything({ _zod: { def } }: Attribute['schema']): boolean {
  return def.type === 'any' || def.type === 'unknown'
}

/** The path decides what ties a record to its parents. */
function writableAttributes({ Resource, nesting }: MappedResource): Attribute[] {
  const ties = [nesting.foreignKey, ...nesting.params.map(({ name }) => name)]
  return visibleAttributes(Resource).filter(({ name, readonly }) => !readonly && !ties.includes(name))
}
