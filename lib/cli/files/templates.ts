import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Eta } from 'eta'
import glob from 'fast-glob'
import { messageOf, WaypostError } from '../../support/errors.js'
import { PACKAGE_ROOT } from '../own-package.js'

const SUFFIX = /\.eta$/

// Eta, because its <% %> can write Handlebars' {{ }} as they are.
const eta = new Eta({ autoEscape: false, autoTrim: false, useWith: true })

/** One folder of `templates/`. A file of the same name in the app's own `templates/` wins, and others there are added. */
export class Templates {
  /** From each template's name, which has no `.eta`, to its file. */
  readonly #files = new Map<string, string>()

  constructor(folder: string, appRoot?: string) {
    for (const root of appRoot ? [PACKAGE_ROOT, appRoot] : [PACKAGE_ROOT]) {
      const cwd = join(root, 'templates', folder)
      for (const name of glob.sync('**', { cwd, dot: true, ignore: ['**/.DS_Store'] }).sort())
        this.#files.set(name.replace(SUFFIX, ''), join(cwd, name))
    }
  }

  /** A file that ends in `.eta` is filled in with `data`. Any other is taken as it is. */
  render(name: string, data: object): string {
    const file = this.#files.get(name)!
    const source = readFileSync(file, 'utf8')
    if (!SUFFIX.test(file)) return source
    try {
      return eta.renderString(source, data)
    } catch (cause) {
      const detail = `This template does not render: ${messageOf(cause).split('\n=')[0]!.replace(/\s+/g, ' ')}`
      throw new WaypostError('CLI_BAD_TEMPLATE', detail, { place: { file }, cause })
    }
  }

  /**
   * Every template, by the path that it lands at. In a path, `__folder__` is `data.folder`, and `dot-` starts a
   * name with a dot, since npm leaves some of those out of a package. A template that renders blank is left out.
   */
  renderAll(data: object): Map<string, string> {
    const files = new Map<string, string>()
    for (const name of this.#files.keys()) {
      const content = this.render(name, data)
      if (content.trim() !== '') files.set(landingPath(name, data as Record<string, unknown>), content)
    }
    return files
  }
}

function landingPath(name: string, data: Record<string, unknown>): string {
  return name
    .replace(/(^|\/)dot-/g, '$1.')
    .replace(/__([a-z]+)__/gi, (whole, key: string) => (Object.hasOwn(data, key) ? String(data[key]) : whole))
}
