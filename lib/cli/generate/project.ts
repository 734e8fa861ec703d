import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { RouteMap } from '../../route/define-routes.js'
import type { RouteRecord } from '../../routing/route-record.js'
import { findModule, importDefault, importModule } from '../../support/app-modules.js'
import { Templates } from '../files/templates.js'
import { ExistingModels } from './models/existing-models.js'
import { tryReading, type Source } from './source/source.js'

/** The app that a generator writes into. Paths are from its root, with `/`. */
export class Project {
  readonly mapFile: string
  readonly models: ExistingModels

  private constructor(readonly root: string) {
    this.mapFile = `app/${basename(findModule(join(root, 'app'), 'routes')!)}`
    this.models = new ExistingModels(root)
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

  /** What `look` finds in the map, unless the map is in a shape that cannot be read. */
  readMap<Found>(look: (source: Source) => Found): Found | undefined {
    return tryReading(readFileSync(join(this.root, this.mapFile), 'utf8'), look)
  }

  /** The table that the map gives when it runs, which also has what other files declare. Empty if it does not load. */
  async routes(): Promise<readonly RouteRecord[]> {
    const map = await importDefault(join(this.root, this.mapFile)).catch(() => undefined)
    return (map as RouteMap | undefined)?.routes ?? []
  }

  /** The files of a folder of templates, by the paths that they land at. */
  render(folder: string, data: object): Map<string, string> {
    return new Templates(folder, this.root).renderAll(data)
  }
}
