import { join } from 'node:path'
import { writeTypes } from '../../inspect/types/write-types.js'
import { loadMap } from '../../server/load-application.js'
import { loadConfig } from '../../server/load-config.js'
import { formatPlace } from '../../support/errors.js'
import { findAppRoot } from '../app-root.js'
import { countOf, print } from '../output.js'

/** Loads only the map, so that a Route file that is half written does not hold up its own types. */
export async function runTypes(): Promise<void> {
  const settings = await loadConfig({ root: findAppRoot() })
  const map = await loadMap(join(settings.root, 'app'))
  const file = await writeTypes({ settings, map })
  print(`${formatPlace({ file })} has the types of ${countOf(map.routes.length, 'route')}.`)
}
