import { WaypostError } from '../../../support/errors.js'
import { objectCode } from '../code.js'
import { Fixture, probeOf } from '../fixture.js'
import { parseFields, type FieldSpec } from '../models/field-specs.js'
import { newModel } from '../models/new-model.js'
import type { Shape } from '../models/shape.js'
import { newModelNames, singularName, splitName } from '../names.js'
import type { Project } from '../project.js'
import { combine, type Generator, type Recipe } from '../recipe.js'

export const model: Generator = {
  identify: singularName,

  async plan(project, { name, fields }) {
    const { folders, word } = splitName(name)
    if (folders.length > 0) {
      const detail = `A model has no folder: one serves every place in the map. Name it '${word}'.`
      throw new WaypostError('GENERATE_BAD_NAME', detail)
    }
    return (await planModel(project, word, parseFields(fields))).recipe
  },
}

/** A model and its test. */
export async function planModel(
  project: Project,
  word: string,
  specs: FieldSpec[],
): Promise<{ shape: Shape; recipe: Recipe }> {
  const { shape, recipe } = await newModel(project, newModelNames(word), specs)
  const fixture = new Fixture('test/models')
  fixture.import(shape)
  const fields = objectCode(fixture.entries(shape, shape.fields))
  const required = shape.fields.find(({ required }) => required)?.name
  const files = project.render('model/test', {
    ...shape.names,
    fixture,
    fields,
    required,
    probe: probeOf(shape.fields),
  })
  return { shape, recipe: combine(recipe, { files, notes: fixture.notes }) }
}
