import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { formatPlace, WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import { findPublicFile, listPublicFiles, type PublicFile } from './public-files.js'

export interface Asset {
  /** The real path on disk. */
  file: string
  /** Changes whenever the content does. */
  version: string
}

/** Reading more than this would stall other requests, so a larger file is known by its size and time. */
const LARGEST_HASHED = 8 * 1024 * 1024

/** The files of `app/public/`, and the links to them. */
export class Assets {
  readonly #directory: string
  /** With the cache on, the only names that there are. */
  readonly #names: Set<string> | undefined
  readonly #links = new Map<string, string>()
  readonly #versions = new Map<string, { stamp: string; version: string }>()

  constructor(directory: string, { cache }: { cache: boolean }) {
    this.#directory = directory
    this.#names = cache ? new Set(listPublicFiles(directory)) : undefined
  }

  /** The file as it is on disk now. With the cache on, a miss never touches the disk. */
  find(name: string): Asset | undefined {
    if (this.#names && !this.#names.has(name)) return undefined
    const found = findPublicFile(this.#directory, name)
    return found && { file: found.file, version: this.#versionOf(found) }
  }

  /** `/css/site.css?v=3f2a…` for `css/site.css`, without the mount prefix. */
  pathTo(name: string): string {
    return this.#links.get(name) ?? this.#link(name)
  }

  #link(given: string): string {
    const name = given.replace(/^\//, '')
    const asset = this.find(name)
    if (!asset) {
      const file = formatPlace({ file: join(this.#directory, name) })
      const hint = suggest(name, this.#names ?? listPublicFiles(this.#directory))
      throw new WaypostError('ASSET_NOT_FOUND', `There is no public file '${name}'. Create ${file}.${hint}`)
    }
    const link = `/${name.split('/').map(encodeURIComponent).join('/')}?v=${asset.version}`
    if (this.#names) this.#links.set(given, link)
    return link
  }

  #versionOf({ file, stats }: PublicFile): string {
    const stamp = `${stats.size}-${stats.mtimeMs}-${stats.ctimeMs}`
    const known = this.#versions.get(file)
    if (known?.stamp === stamp) return known.version
    const content = stats.size > LARGEST_HASHED ? `${stats.size}-${stats.mtimeMs}` : readFileSync(file)
    const version = createHash('sha256').update(content).digest('hex').slice(0, 12)
    if (known) this.#links.clear()
    this.#versions.set(file, { stamp, version })
    return version
  }
}
