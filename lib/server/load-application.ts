import { join } from 'node:path'
import { defaultRoutes } from '../crud/default-routes.js'
import { formHelpers } from '../crud/forms/form-helpers.js'
import { clientPath } from '../crud/ready-modules.js'
import { ResourceTable } from '../crud/resource-table.js'
import { isResource } from '../model/resource/description.js'
import type { AnyResource } from '../model/resource/resource-class.js'
import type { RouteMap } from '../route/define-routes.js'
import { loadEndpoints, type Endpoint } from '../route/endpoints.js'
import { Links } from '../routing/links.js'
import { findModule, findModules, importDefault, importModule } from '../support/app-modules.js'
import { formatPlace, rethrow, WaypostError, type OnFailure } from '../support/errors.js'
import { createViews, type Views } from '../views/views.js'
import type { Settings } from './config.js'

/** An application's code, loaded but not yet serving. */
export interface Application {
  settings: Settings
  /** The `app/` folder. */
  directory: string
  map: RouteMap
  links: Links
  endpoints: Endpoint[]
  views: Views
  /** Where the map puts each Resource. */
  resources: ResourceTable
  /** The Resources of `app/models/`, and any others that the map names. */
  models: AnyResource[]
}

/**
 * Loads the map, the models, the Routes and the views. It opens nothing, so tools that only look at an app can use it.
 * `onFailure` gets each model and helper that does not load.
 */
export async function loadApplication(
  settings: Settings,
  onFailure: OnFailure = rethrow,
): Promise<Application> {
  const directory = join(settings.root, 'app')
  const map = await loadMap(directory)
  const resources = new ResourceTable(map.routes)
  const [filed, endpoints, views] = await Promise.all([
    loadModels(join(directory, 'models'), onFailure),
    loadEndpoints(map.routes, {
      routesPath: join(directory, 'routes'),
      conventions: defaultRoutes(resources),
    }),
    createViews({
      appDirectory: directory,
      cache: settings.production,
      helpers: { ...formHelpers(resources), clientPath },
      onFailure,
    }),
  ])
  const named = map.routes.map((route) => route.kind === 'route' && route.resource).filter(isResource)
  const models = [...new Set([...filed, ...resources.all.map(({ Resource }) => Resource), ...named])]
  return { settings, directory, map, links: new Links(map.routes), endpoints, views, resources, models }
}

/** Every Resource that a file in the folder exports. The folder may hold other code too. */
export async function loadModels(directory: string, onFailure: OnFailure = rethrow): Promise<AnyResource[]> {
  const models: AnyResource[] = []
  // In turn, so that files which import each other always load in the same order.
  for (const file of findModules(directory).values())
    models.push(...Object.values((await importModule(file).catch(onFailure)) ?? {}).filter(isResource))
  return models
}

export async function loadMap(directory: string): Promise<RouteMap> {
  const file = findModule(directory, 'routes')
  if (!file) {
    const detail = `There is no ${formatPlace({ file: join(directory, 'routes.ts') })}. Run this in the folder that holds app/, or name that folder as 'root'.`
    throw new WaypostError('APP_NOT_FOUND', detail)
  }
  const map = (await importDefault(file)) as RouteMap | undefined
  if (Array.isArray(map?.routes) && Array.isArray(map.formats)) return map
  throw new WaypostError(
    'APP_BAD_MAP',
    'The map must be the default export: export default defineRoutes(function () { ... }).',
    { place: { file } },
  )
}
