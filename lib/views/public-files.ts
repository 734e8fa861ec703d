import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs'
import { isAbsolute, join, relative, sep } from 'node:path'

export interface PublicFile {
  /** The real path, with links resolved. */
  file: string
  stats: Stats
}

/** The file that a name such as `css/site.css` stands for, provided that it may be served. */
export function findPublicFile(directory: string, name: string): PublicFile | undefined {
  const found = resolveInside(directory, name)
  return found?.stats.isFile() ? found : undefined
}

/** The names of all the files that may be served. */
export function listPublicFiles(directory: string): string[] {
  const list = (folder: string, prefix: string, ancestors: string[]): string[] =>
    readdirSync(folder).flatMap((entry) => {
      const name = prefix + entry
      const found = resolveInside(directory, name)
      if (found?.stats.isFile()) return [name]
      // A link to a folder above it would never end.
      if (!found?.stats.isDirectory() || ancestors.includes(found.file)) return []
      return list(found.file, `${name}/`, [...ancestors, found.file])
    })
  return statSync(directory, { throwIfNoEntry: false })?.isDirectory() ? list(directory, '', []) : []
}

function resolveInside(directory: string, name: string): PublicFile | undefined {
  if (!isOpen(name.split('/'))) return undefined
  try {
    const file = realpathSync.native(join(directory, name))
    const inside = relative(realpathSync.native(directory), file)
    return !isAbsolute(inside) && isOpen(inside.split(sep)) ? { file, stats: statSync(file) } : undefined
  } catch {
    // Missing, too long, a loop of links or unreadable: to a visitor, all the same.
    return undefined
  }
}

/** Refusing a leading dot covers `..` as well as hidden files. */
function isOpen(segments: string[]): boolean {
  return segments.every((segment, index) => {
    return /^[^.\\\0][^\\\0]*$/.test(segment) || (index === 0 && segment === '.well-known')
  })
}
