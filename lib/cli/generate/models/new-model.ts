import { humanize } from '../../../support/inflector.js'
import { listCode } from '../code.js'
import { namesOf, type Names } from '../names.js'
import type { Project } from '../project.js'
import type { Recipe } from '../recipe.js'
import { importLine } from '../source/imports.js'
import type { FieldSpec } from './field-specs.js'
import { FIELD_TYPES } from './field-types.js'
import { samplesFor } from './samples.js'
import { importFor, type Field, type Shape } from './shape.js'

/** The shape that a model of these fields will have, and the recipe for its file. */
export async function newModel(
  project: Project,
  names: Names,
  specs: FieldSpec[],
): Promise<{ shape: Shape; recipe: Partial<Recipe> }> {
  const search = specs.filter(({ type }) => type === 'string' || type === 'text').map(({ name }) => name)
  const file = `app/models/${names.singular}.ts`
  const shape: Shape = {
    names,
    file,
    named: false,
    primaryKey: 'id',
    hasTextIds: false,
    searchable: search.length > 0,
    fields: [],
  }
  const attributes: { name: string; schema: string }[] = []
  const relations: string[] = []
  const notes: string[] = []

  for (const spec of specs) {
    const { name, relation } = spec
    const isSelf = relation && namesOf(relation.model).singular === names.singular
    const target = isSelf ? shape : relation && (await project.models.find(relation.model))
    // The first record could name nothing, in either case.
    const schema = schemaOf(
      { ...spec, optional: spec.optional || Boolean(relation && (isSelf || !target)) },
      target,
    )
    attributes.push({ name, schema })
    shape.fields.push(fieldOf(spec, schema, target))
    if (target) relations.push(relationOf(spec, target.names))
    else if (relation) notes.push(missingModel(spec, file))
  }

  const targets = new Set(shape.fields.flatMap(({ target }) => (target && target !== shape ? [target] : [])))
  const imports = [...targets].map((target) => importLine(importFor(target, 'app/models')))
  const indexes = specs
    .filter(({ unique, index }) => unique || index)
    .map(({ name, unique }) => `{ on: ['${name}']${unique ? ', unique: true' : ''} }`)
  const data = {
    ...names,
    imports,
    attributes,
    relations,
    indexes,
    search: search.length > 0 && listCode(search),
  }
  return { shape, recipe: { files: project.render('model/class', data), notes } }
}

function schemaOf({ type, optional, choices }: FieldSpec, target: Shape | undefined): string {
  const { schema, otherwise = '' } = FIELD_TYPES[type] as { schema: string; otherwise?: string }
  if (choices)
    return `${schema}(${listCode(choices)})${optional ? '.optional()' : `.default('${choices[0]}')`}`
  return (target?.hasTextIds ? 'z.string()' : schema) + (optional ? '.optional()' : otherwise)
}

function fieldOf(spec: FieldSpec, schema: string, target: Shape | undefined): Field {
  const type = spec.relation && !target ? 'integer' : spec.type
  return {
    name: spec.name,
    label: humanize(target ? spec.relation!.name : spec.name),
    type,
    required: !/\.(optional|default)\(/.test(schema),
    hidden: false,
    writable: true,
    samples: samplesFor(type, spec.name, spec),
    target,
  }
}

function relationOf({ name, relation }: FieldSpec, { className }: Names): string {
  return `${relation!.name}: belongsTo(() => ${className}, '${name}')`
}

function missingModel(spec: FieldSpec, file: string): string {
  const names = namesOf(spec.relation!.model)
  return [
    `There is no ${names.className} model yet, so ${spec.name} is an optional number. To make it a relation, run`,
    `\`waypost generate model ${names.singular} name\`, and then this command again with --force. Or add to ${file}:`,
    '',
    `    static relations = { ${relationOf(spec, names)} }`,
    '',
    `If it means a model of another name, write ${spec.relation!.name}:references=that-name.`,
  ].join('\n')
}
