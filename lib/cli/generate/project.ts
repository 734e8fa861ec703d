import { existsSync, readFileSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { findModule, importModule } from '../../support/app-modules.js'
import { Templates } from '../files/templates.js'
import { CannotEdit, Source } from './source/source.js'

/** The app that a generator writes into. Paths are from its root, with `/`. */
export class Project {
  readonly mapFile: string

  private constructor(readonly root: string) {
    this.mapFile = this.findModule('app', 'routes')!
  }

  static async open(root: string): Promise<Project> {
    const config = findModule(join(root, 'app'), 'config')
    // Only for the words that it teaches: otherwise generators work before the app is installed.
    if (config && readFileSync(config, 'utf8').includes('inflector')) await importModule(config)
    return new Project(root)
  }

  has(path: string): boolean {
    return existsSync(join(this.root, path))
  }

  findModule(folder: string, name: string): string | undefined {
    const file = findModule(join(this.root, folder), name)
    return file && relative(this.root, file).replaceAll(sep, '/')
  }

  /** What `look` finds in the map, unless the map is in a shape that cannot be read. */
  readMap<Found>(look: (source: Source) => Found): Found | undefined {
    try {
      return look(new Source(readFileSync(join(this.root, this.mapFile), 'utf8')))
    } catch (error) {
      if (error instanceof CannotEdit) return undefined
      throw error
    }
  }

  /** The files of a folder of templates, by the paths that they land at. */
  render(folder: string, data: object): Map<string, string> {
    return new Templates(folder, this.root).renderAll(data)
  }
}
