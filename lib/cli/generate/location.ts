import { posix } from 'node:path'
import { WaypostError } from '../../support/errors.js'
import { kebabCase, pascalCase } from '../../support/inflector.js'
import { keysOf } from '../../crud/keys.js'
import type { Shape } from './models/shape.js'
import type { Place, Scope } from './place.js'
import type { Project } from './project.js'
import { withoutExtension } from './source/imports.js'
import type { Level } from './source/map-blocks.js'

export interface LoadedScope extends Scope {
  model?: Shape
  /** For a resource: the attribute that its URLs name a record by. */
  key?: string
}

/** A resource that others are nested in. */
export interface Parent {
  model: Shape
  key: string
  /** `postId` */
  param: string
  /** `post`, in a view's data. */
  viewKey: string
  /** `admin/posts` */
  folder: string
}

/** A place in the map, with the models of the resources around it. */
export interface Location {
  scopes: LoadedScope[]
  parents: Parent[]
  within: Level[]
  folders: string[]
  api: boolean
  /** `requireUser` runs here, and tests have the helper that signs in. */
  signsIn: boolean
  /** The other steps that run here, and may turn a test away. */
  guards: string[]
}

export async function locate(project: Project, { scopes: found, api, steps }: Place): Promise<Location> {
  const scopes: LoadedScope[] = []
  const parents: Parent[] = []
  for (const scope of found) {
    const { name, param, method, modelImport, isShortened } = scope
    if (isShortened) {
      const detail = `resource('${name}') is shallow or singular, so its paths do not follow its folders. Generate the model alone, and add the routes to ${project.mapFile} yourself.`
      throw new WaypostError('GENERATE_BAD_PARENT', detail)
    }
    const word = modelImport && kebabCase(posix.basename(withoutExtension(modelImport)))
    const model = word ? await project.models.find(word) : undefined
    const key = method === 'resource' ? (param === 'id' && model ? model.primaryKey : param) : undefined
    scopes.push({ ...scope, model, key })
    if (!model) continue
    const viewKey = keysOf(name).record
    const folder = scopes.map((one) => one.name).join('/')
    parents.push({ model, key: key!, param: viewKey + pascalCase(param), viewKey, folder })
  }
  const signsIn = steps.includes('requireUser') && project.has('test/support/sign-in.ts')
  return {
    scopes,
    parents,
    within: scopes.map(({ method, name }) => ({ method, name })),
    folders: scopes.map(({ name }) => name),
    api,
    signsIn,
    guards: steps.filter(
      (step) => !['loadUser', 'allowAnyone'].includes(step) && !(signsIn && step === 'requireUser'),
    ),
  }
}
