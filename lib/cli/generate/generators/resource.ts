import { posix } from 'node:path'
import { ACTIONS } from '../../../routing/options.js'
import { WaypostError } from '../../../support/errors.js'
import { listCode, objectCode } from '../code.js'
import { Fixture, probeOf } from '../fixture.js'
import { importFor, type Field } from '../models/shape.js'
import { singularName } from '../names.js'
import type { Project } from '../project.js'
import { combine, type Generator, type Recipe } from '../recipe.js'
import { stringOf } from '../source/source.js'
import { subjectOf, type Subject } from '../subject.js'

export const resource: Generator = {
  identify: singularName,
  plan: async (project, order) => planResource(project, await subjectOf(project, order), { pages: false }),
}

/** The model, its line in the map, and a test of the routes. */
export function planResource(project: Project, subject: Subject, { pages }: { pages: boolean }): Recipe {
  checkMap(project, subject)
  const { names, shape, location, creatable } = subject
  const except = ACTIONS.filter(
    (action) =>
      (!pages && ['new', 'edit'].includes(action)) || (!creatable && ['new', 'create'].includes(action)),
  )
  const options = {
    resource: shape.names.className,
    ...(except.length > 0 && { except: listCode(except) }),
    ...(!pages && !location.api && { formats: "['json']" }),
  }
  const file = project.mapFile
  return combine(subject.recipe, planTest(project, subject, pages), {
    edits: [
      { kind: 'import', file, ...importFor(shape, 'app') },
      { kind: 'route', file, within: location.within, method: 'resource', args: [names.plural], options },
    ],
    notes: notesFor(project, subject),
  })
}

function checkMap(project: Project, { folder, shape }: Subject): void {
  if (!project.mapFile.endsWith('.ts') && shape.file.endsWith('.ts')) {
    const detail = `${project.mapFile} cannot import a model in TypeScript. Rename it to app/routes.ts, which needs no change to its code.`
    throw new WaypostError('GENERATE_NEEDS_TYPESCRIPT', detail)
  }
  const files = ACTIONS.map((action) => `${folder}/${action}`)
  const taken = project.readMap((source) =>
    source
      .all()
      .filter((node) => node.type === 'CallExpression')
      .map((call) => stringOf(call.arguments[1]))
      .find((name) => files.includes(name!)),
  )
  if (!taken) return
  const detail = `A route in ${project.mapFile} is named '${taken}', which this resource needs. Rename that route and its files, or choose another name.`
  throw new WaypostError('GENERATE_NAME_TAKEN', detail)
}

function planTest(
  project: Project,
  { names, shape, location, folder, tie, creatable }: Subject,
  pages: boolean,
): Partial<Recipe> {
  const fixture = new Fixture(posix.dirname(`test/routes/${folder}`), location)
  fixture.import(shape)
  const path = fixture.url(names.plural)
  const isSent = (field: Field): boolean =>
    field.writable &&
    field !== tie &&
    (field.required || (field.type !== 'json' && field.samples[0] !== null))
  const sent = shape.fields.filter(isSent)
  const fields = fixture.entries(shape, sent)
  const others = fixture.entries(
    shape,
    shape.fields.filter((field) => !isSent(field) && (field.required || field === tie)),
  )
  const data = {
    ...names,
    className: shape.names.className,
    id: shape.primaryKey,
    folder,
    fixture,
    path,
    pages,
    creatable,
    fields: objectCode(fields),
    stored: others.length > 0 ? objectCode(['...fields', ...others]) : 'fields',
    required: sent.find(({ required }) => required)?.name,
    probe: probeOf(sent),
  }
  return { files: project.render('resource', data), notes: fixture.notes }
}

function notesFor(project: Project, { names, shape, location, creatable }: Subject): string[] {
  const params = location.parents.map(({ param }) => `:${param}`)
  const path = location.scopes.flatMap(({ path, model }) => [path, model && params.shift()])
  const url = `/${[...path, names.plural].filter(Boolean).join('/')}`
  const isOpen = !location.signsIn && location.guards.length === 0
  const guard = ` Anyone can read and change them until a step guards them, such as { before: 'requireUser' } in ${project.mapFile}.`
  const notes = [`The ${names.words.many} are at ${url}.${isOpen ? guard : ''}`]
  if (creatable) return notes
  return [
    ...notes,
    `There is no 'create', since a new ${shape.names.className} needs a value that no request may give.`,
  ]
}
