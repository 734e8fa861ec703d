import { createRequire, Module } from 'node:module'
import { pathToFileURL } from 'node:url'
import { WaypostError } from './errors.js'
import { findFiles } from './find-files.js'
import { loadError } from './load-error.js'

export const MODULE_EXTENSIONS = ['ts', 'js', 'mjs', 'cjs'] as const

let typescriptReady: Promise<void> | undefined

/** The source files under a folder, by conventional name. */
export function findModules(directory: string): Map<string, string> {
  return findFiles(directory, MODULE_EXTENSIONS)
}

/** One source file directly in a folder, whatever its extension. */
export function findModule(directory: string, name: string): string | undefined {
  return findFiles(directory, MODULE_EXTENSIONS, name).get(name)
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
    throw cause instanceof WaypostError ? cause : loadError(cause, file)
  }
}

/** The default export of an application file, or its `module.exports`. */
export async function importDefault(file: string): Promise<unknown> {
  return (await importModule(file)).default
}

async function enableTypeScript(): Promise<void> {
  const [esm, cjs] = await Promise.all([import('tsx/esm/api'), import('tsx/cjs/api')])
  await shareWithCommonJs('waypost', 'waypost/model')
  esm.register()
  cjs.register()
}

/** tsx would answer `require('waypost')` with a second copy, compiled to CommonJS, whose classes are not ours. */
async function shareWithCommonJs(...entries: string[]): Promise<void> {
  const require = createRequire(import.meta.url)
  for (const entry of entries) {
    const filename = require.resolve(entry)
    const exports: unknown = await import(pathToFileURL(filename).href)
    require.cache[filename] ??= Object.assign(new Module(filename), { filename, exports, loaded: true })
  }
}
