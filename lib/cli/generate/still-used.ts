import { posix } from 'node:path'
import glob from 'fast-glob'
import { nameStepFiles } from '../../route/steps.js'
import { MODULE_EXTENSIONS } from '../../support/app-modules.js'
import { WaypostError } from '../../support/errors.js'
import type { FilePlan } from '../files/file-plan.js'
import { importsOf, withoutExtension } from './source/imports.js'
import { nameOf, stringOf, tryReading, type Source } from './source/source.js'

const STEPS = 'app/steps/'

/** Removing a file that the rest of the app imports, or names as a step, would stop it from starting. */
export function refuseIfUsed(plan: FilePlan, removed: string[]): void {
  const modules = new Map(removed.map((path) => [withoutExtension(path), path]))
  const stepFiles = [...modules].filter(([name]) => name.startsWith(STEPS))
  const steps = nameStepFiles(new Map(stepFiles.map(([name, path]) => [name.slice(STEPS.length), path])))
  const pattern = `{app,test}/**/*.{${MODULE_EXTENSIONS.join(',')}}`
  for (const file of glob
    .sync(pattern, { cwd: plan.root, followSymbolicLinks: false, ignore: ['app/public'] })
    .sort()) {
    const needed = tryReading(plan.read(file) ?? '', (source) =>
      [
        ...importedBy(file, source).map((name) => modules.get(name)),
        ...stepsIn(source).map((name) => steps.get(name)),
      ].find(Boolean),
    )
    if (!needed) continue
    const detail = `Nothing was changed, because ${file} uses ${needed}. Destroy or change that first, or add --force.`
    throw new WaypostError('DESTROY_STILL_USED', detail)
  }
}

function importedBy(file: string, source: Source): string[] {
  return importsOf(source)
    .map((declaration) => declaration.source.value)
    .filter((from) => from.startsWith('.'))
    .map((from) => withoutExtension(posix.join(posix.dirname(file), from)))
}

function stepsIn(source: Source): string[] {
  return source
    .all()
    .filter((node) => 'key' in node && nameOf(node.key) === 'before')
    .flatMap((node) => source.all(node))
    .flatMap((node) => stringOf(node) ?? [])
}
