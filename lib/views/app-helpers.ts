import { types } from 'node:util'
import { findModules, importDefault } from '../support/app-modules.js'
import { formatPlace, rethrow, WaypostError, type OnFailure } from '../support/errors.js'
import { camelCase } from '../support/inflector.js'
import { CONTROL_HELPERS } from './compiler/expressions.js'
import type { Helper } from './helper.js'

/** The helpers of a folder: `format-money.ts` gives `formatMoney`, and `admin/badge.ts` gives `adminBadge`. */
export async function loadAppHelpers(
  directory: string,
  onFailure: OnFailure = rethrow,
): Promise<Record<string, Helper>> {
  const helpers: Record<string, Helper> = {}
  const files = new Map<string, string>()
  for (const [path, file] of findModules(directory)) {
    if (/(^|\/)_/.test(path)) continue
    const name = camelCase(path)
    const twin = files.get(name)
    if (twin || CONTROL_HELPERS.has(name)) {
      const owner = twin ? formatPlace({ file: twin }) : 'Handlebars'
      const detail = `The helper name '${name}' belongs to ${owner}. Rename this file.`
      onFailure(new WaypostError('HELPER_NAME_TAKEN', detail, { place: { file } }))
      continue
    }
    files.set(name, file)
    helpers[name] = await loadHelper(file).catch((reason: unknown) => {
      onFailure(reason)
      // It keeps its name, so that the views that use it are not blamed too.
      return () => rethrow(reason)
    })
  }
  return helpers
}

async function loadHelper(file: string): Promise<Helper> {
  const helper = await importDefault(file)
  if (typeof helper === 'function' && !types.isAsyncFunction(helper)) return helper as Helper
  const detail =
    typeof helper === 'function'
      ? "A helper cannot be async, because views do not wait. Load the data in the Route's model()."
      : "A helper's default export must be a function. For shared code, start the file's name with _."
  throw new WaypostError('HELPER_INVALID', detail, { place: { file } })
}
