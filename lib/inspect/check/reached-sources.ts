import { statSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import glob from 'fast-glob'
import { MODULE_EXTENSIONS } from '../../support/app-modules.js'
import type { Subject } from '../subject.js'
import { readSourceFacts, type Pattern, type SourceFacts } from './source-facts.js'

const SOURCE_EXTENSION = /\.[cm]?[jt]sx?$/
// `#routes/base`, `@/routes/base`, `~/routes/base`
const ALIASED = /^[#@~$]/

/** A file or folder whose name starts with `_` is kept on purpose, whether or not anything is seen to use it. */
export function isSetAside(name: string): boolean {
  return /(^|\/)_/.test(name)
}

/** The source files that the application loads, each with what it says. `routeFiles` are all those in the routes folder. */
export function reachedSources(subject: Subject, routeFiles: Map<string, string>): Map<string, SourceFacts> {
  const aside = [...routeFiles].filter(([name]) => isSetAside(name)).map(([, file]) => file)
  const mapped = subject.endpoints.flatMap(({ routeFile, record }) => [routeFile, record.place?.file])
  const pending = new Set([...mapped, ...aside, ...otherSources(subject)].filter(isFile))
  const reached = new Map<string, SourceFacts>()
  // A Set's iterator also visits what is added on the way.
  for (const file of pending) {
    const facts = readSourceFacts(file)
    reached.set(file, facts)
    for (const text of facts.texts)
      for (const imported of filesNamed(text, file, routeFiles)) pending.add(imported)
  }
  return reached
}

/** Under `map()`, the folder above the routes may be a whole project, of which only the steps are known to run. */
function otherSources({ routesPath, views }: Subject): string[] {
  const ignore = ['routes/**', 'public/**', 'views/**', '**/node_modules/**', '**/*.{test,spec,d}.*']
  const files = `${views ? '' : 'steps/'}**/*.{${MODULE_EXTENSIONS.join(',')}}`
  return glob.sync(files, { cwd: dirname(routesPath), ignore }).map((name) => join(routesPath, '..', name))
}

/** The files that a string would import, however it is used: `import`, `require` and their wrappers look alike. */
function filesNamed(pattern: Pattern, importer: string, routeFiles: Map<string, string>): string[] {
  const [start = '', ...rest] = pattern
  if (ALIASED.test(start) && rest.length === 0) {
    const wanted = `/${start.slice(1).replace(SOURCE_EXTENSION, '')}`
    const isWanted = (name: string): boolean =>
      [wanted, `${wanted}/index`].some((path) => path.endsWith(`/${name}`))
    return [...routeFiles].filter(([name]) => isWanted(name)).map(([, file]) => file)
  }
  if (!/^\.\.?(\/|$)/.test(start)) return []
  const path = resolve(dirname(importer), start)
  if (rest.length > 0) {
    const prefix = start.endsWith('/') ? path + sep : path
    return [...routeFiles.values()].filter((file) => file.startsWith(prefix))
  }
  const stems = [path.replace(SOURCE_EXTENSION, ''), join(path, 'index')]
  const candidates = stems.flatMap((stem) => MODULE_EXTENSIONS.map((extension) => `${stem}.${extension}`))
  const found = [...(SOURCE_EXTENSION.test(path) ? [path] : []), ...candidates].find(isFile)
  return found && !found.includes(`${sep}node_modules${sep}`) ? [found] : []
}

function isFile(path: string | undefined): path is string {
  try {
    return path !== undefined && statSync(path).isFile()
  } catch {
    return false
  }
}
