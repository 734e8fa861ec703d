import { pathToFileURL } from 'node:url'
import { messageOf, WaypostError } from './errors.js'
import { findFiles } from './find-files.js'
import { applicationPlaces } from './stack-places.js'

export const MODULE_EXTENSIONS = ['ts', 'js', 'mjs', 'cjs'] as const

let typescriptReady: Promise<void> | undefined

/** The source files under a folder, by conventional name. */
export function findModules(directory: string): Map<string, string> {
  return findFiles(directory, MODULE_EXTENSIONS)
}

/**
 * Loads an application file and gives its exports. Every such file comes through here, by `import`,
 * because a module loaded by both `require` and `import` would exist twice.
 */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  if (file.endsWith('.ts')) await (typescriptReady ??= enableTypeScript())
  try {
    const exports = await import(pathToFileURL(file).href)
    // Source written as ESM but compiled to CommonJS has its exports one level down.
    return exports.default?.__esModule ? exports.default : exports
  } catch (cause) {
    if (cause instanceof WaypostError) throw cause
    const place = applicationPlaces((cause as Error | undefined)?.stack)[0] ?? { file }
    throw new WaypostError('FILE_LOAD_FAILED', messageOf(cause), { place, cause })
  }
}

/** The default export of an application file, or its `module.exports`. */
export async function importDefault(file: string): Promise<unknown> {
  return (await importModule(file)).default
}

async function enableTypeScript(): Promise<void> {
  const [esm, cjs] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')])
  esm.register()
  cjs.register()
}
