import { extname, resolve } from 'node:path'
import glob from 'fast-glob'
import { formatPlace, WaypostError } from './errors.js'

/**
 * The files under a folder, in name order: from their conventional name (`posts/show`, with `/` on every
 * system) to their absolute path. A folder that does not exist has none.
 */
export function findFiles(
  directory: string,
  extensions: readonly string[],
  names = '**/*',
): Map<string, string> {
  const patterns = extensions.map((extension) => `${names}.${extension}`)
  const ignore = ['**/*.d.ts', '**/*.{test,spec}.*', '**/node_modules/**']
  const files = new Map<string, string>()
  for (const relative of glob.sync(patterns, { cwd: directory, ignore }).sort()) {
    const name = relative.slice(0, -extname(relative).length)
    const file = resolve(directory, relative)
    const twin = files.get(name)
    if (twin) {
      const detail = `'${name}' is also defined by ${formatPlace({ file: twin })}. Delete or rename one of the two.`
      throw new WaypostError('FILE_AMBIGUOUS', detail, { place: { file } })
    }
    files.set(name, file)
  }
  return files
}
