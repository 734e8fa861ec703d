import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { MODULE_EXTENSIONS } from '../support/app-modules.js'
import { WaypostError } from '../support/errors.js'

/** The nearest folder, from `start` upwards, that holds `app/routes.ts`. */
export function findAppRoot(start = process.cwd()): string {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (MODULE_EXTENSIONS.some((extension) => existsSync(join(folder, `app/routes.${extension}`))))
      return folder
    if (dirname(folder) !== folder) continue
    const detail =
      "There is no app/routes.ts here or above. Run this inside an app, or make one with 'waypost new my-app'."
    throw new WaypostError('APP_NOT_FOUND', detail)
  }
}
