import { posix } from 'node:path'
import glob from 'fast-glob'
import { MODULE_EXTENSIONS } from '../../support/app-modules.js'
import { WaypostError } from '../../support/errors.js'
import { kebabCase } from '../../support/inflector.js'
import type { Project } from './project.js'

/** Two files of one name, in different languages or spellings, stop the app from starting, or one hides the other. */
export function refuseTwins(project: Project, paths: Iterable<string>): void {
  for (const path of paths) {
    const twin = /^app\/.*\.ts$/.test(path) && twinOf(project, path)
    if (!twin || twin === path) continue
    const detail = `${twin} has the name that ${path} needs. Use it as it is, or remove it first.`
    throw new WaypostError('GENERATE_NAME_TAKEN', detail)
  }
}

function twinOf({ root, models }: Project, path: string): string | undefined {
  const { dir, name } = posix.parse(path)
  if (dir === 'app/models') return models.fileOf(name)
  return glob
    .sync(`${glob.escapePath(dir)}/*.{${MODULE_EXTENSIONS.join(',')}}`, {
      cwd: root,
      ignore: ['**/*.{d,test,spec}.*'],
    })
    .find((other) => other !== path && kebabCase(posix.parse(other).name) === name)
}
