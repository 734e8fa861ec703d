import { WaypostError } from '../../support/errors.js'
import { planModel } from './generators/model.js'
import { locate, type Location, type Parent } from './location.js'
import { parseFields, type FieldSpec } from './models/field-specs.js'
import { importFor, keyTo, type Field, type Shape } from './models/shape.js'
import { isPlural, namesOf, splitName, type Names } from './names.js'
import { placeOf, type Place, type Scope } from './place.js'
import type { Project } from './project.js'
import { combine, type Order, type Recipe } from './recipe.js'
import { mapOf } from './source/map-blocks.js'

/** What `resource` and `scaffold` are about: a model, at a place in the map. */
export interface Subject {
  names: Names
  shape: Shape
  location: Location
  /** `admin/posts/comments` */
  folder: string
  /** The key that ties it to the resource that it is nested in. */
  tie: Field | undefined
  /** Whether a request can give all that a new record needs. */
  creatable: boolean
  /** Writes the model, unless it is there already. */
  recipe: Recipe
}

export async function subjectOf(project: Project, { name, fields, force, undoing }: Order): Promise<Subject> {
  const { folders, word } = splitName(name)
  const names = namesOf(word)
  const location = await locate(project, withNewScopes(project, placeOf(project, folders)))
  const parent = parentOf(location, names)
  const specs = parseFields(fields)

  const existing = (force || undoing) && specs.length > 0 ? undefined : await project.models.find(word)
  const has = (spec: FieldSpec): boolean =>
    existing!.fields.some(({ name, type }) => name === spec.name && (type === spec.type || spec.relation))
  const { shape, recipe } =
    existing && specs.every(has)
      ? { shape: existing, recipe: combine({ notes: [`This uses the model in ${existing.file} as it is.`] }) }
      : await planTiedModel(project, word, specs, parent)

  const tie = parent && keyTo(shape, parent.model)
  if (parent && !tie) {
    const { className, keys } = parent.model.names
    throw badParent(
      `Nothing ties ${shape.names.className} to ${className}. Give it the attribute ${keys.record}Id first.`,
    )
  }
  const creatable = shape.fields.every((field) => field.writable || !field.required || field === tie)
  return {
    names,
    shape,
    location,
    folder: [...location.folders, names.plural].join('/'),
    tie,
    creatable,
    recipe,
  }
}

/** A folder that the map lacks is a new namespace, unless it reads as a resource. */
function withNewScopes(project: Project, place: Place): Place {
  const isReadable = project.readMap(mapOf)
  const added = place.rest.map((name, index): Scope => {
    const file = project.models.fileOf(name)
    const scope = { name, path: name, param: 'id', isShortened: false }
    const readsAsResource = isPlural(name) && (file || namesOf(name).singular !== name)
    if (!readsAsResource) return { ...scope, method: 'namespace' }
    if (file && !isReadable) return { ...scope, method: 'resource', modelImport: file }
    const parent = [
      ...place.scopes.map((one) => one.name),
      ...place.rest.slice(0, index),
      namesOf(name).singular,
    ]
    throw badParent(
      `There is no resource('${name}') there to nest in. Run \`waypost generate scaffold ${parent.join('/')}\` first. If you mean a namespace, add namespace('${name}', function () {}) to ${project.mapFile}.`,
    )
  })
  return { ...place, scopes: [...place.scopes, ...added], rest: [] }
}

function parentOf({ scopes, parents }: Location, names: Names): Parent | undefined {
  const bare = scopes.find(({ method, model }) => method === 'resource' && !model)
  if (bare)
    throw badParent(
      `resource('${bare.name}') has no model from app/models/ to tie records to. Give it the option 'resource'.`,
    )
  if (parents.some(({ model }) => model.names.singular === names.singular))
    throw badParent(
      `A ${names.words.one} cannot be nested in itself. Give it a field such as parent:references=${names.singular}.`,
    )
  return parents.at(-1)
}

/** A nested model belongs to its parent, and is deleted with it. */
async function planTiedModel(
  project: Project,
  word: string,
  specs: FieldSpec[],
  parent: Parent | undefined,
): Promise<{ shape: Shape; recipe: Recipe }> {
  if (!parent) return planModel(project, word, specs)
  const { file, names } = parent.model
  const [tie] = parseFields([`${names.singular}:references`]) as [FieldSpec]
  const own = specs.filter(({ name }) => name !== tie.name && name !== tie.relation!.name)
  const { shape, recipe } = await planModel(project, word, [tie, ...own])
  const code = `hasMany(() => ${shape.names.className}, '${tie.name}', { onDelete: 'cascade' })`
  recipe.edits.push(
    { kind: 'import', file, name: 'hasMany', from: 'waypost/model', named: true },
    { kind: 'import', file, ...importFor(shape, 'app/models') },
    { kind: 'relation', file, name: shape.names.keys.list, code },
  )
  return { shape, recipe }
}

function badParent(detail: string): WaypostError {
  return new WaypostError('GENERATE_BAD_PARENT', detail)
}
