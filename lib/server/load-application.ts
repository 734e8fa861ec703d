import { join } from 'node:path'
import type { RouteMap } from '../route/define-routes.js'
import { loadEndpoints, type Endpoint } from '../route/endpoints.js'
import { Links } from '../routing/links.js'
import { findModule, importDefault } from '../support/app-modules.js'
import { formatPlace, WaypostError } from '../support/errors.js'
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
}

/** Loads the map, the Routes and the views. It opens nothing, so tools that only look at an app can use it. */
export async function loadApplication(settings: Settings): Promise<Application> {
  const directory = join(settings.root, 'app')
  const map = await loadMap(directory)
  const [endpoints, views] = await Promise.all([
    loadEndpoints(map.routes, { routesPath: join(directory, 'routes') }),
    createViews({ appDirectory: directory, cache: settings.production }),
  ])
  return { settings, directory, map, links: new Links(map.routes), endpoints, views }
}

async function loadMap(directory: string): Promise<RouteMap> {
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
