import { once } from 'node:events'
import type { Stats } from 'node:fs'
import { relative, sep } from 'node:path'
import { watch, type FSWatcher } from 'chokidar'
import { messageOf } from '../../support/errors.js'
import { warn } from '../output.js'

/**
 * What a file is to the running app: `code` that it has loaded or would load, part of a `page`, or `other` source,
 * which matters only as a possible cure for an app that does not start.
 */
export type Role = 'code' | 'page' | 'other'

const SOURCE = /\.([cm]?[jt]sx?|json)$/
const SETTINGS = /^(\.env|package(-lock)?\.json|tsconfig\.json)$/
const BY_CONVENTION =
  /^app\/((routes|config)|(routes|models|steps|helpers|migrations)\/.+)(?<!\.(test|spec|d))\.(ts|[cm]?js)$/
const NEVER_SOURCE = /(^|\/)(node_modules|\.[^/]+)(\/|$)|^(storage|tmp|log|logs|coverage|vendor)(\/|$)/

/** Watches an app's source. What the app itself writes, such as records and uploads, is none of it. */
export class SourceWatcher {
  readonly #imported = new Set<string>()
  readonly #watcher: FSWatcher
  readonly ready: Promise<unknown>

  constructor(
    private readonly root: string,
    onChange: (role: Role, name: string) => void,
  ) {
    this.#watcher = watch(root, {
      ignoreInitial: true,
      ignored: (file, stats) => this.#isIgnored(file, stats),
    })
      .on('all', (event, file) => {
        const role = event.endsWith('Dir') ? undefined : this.#roleOf(file, event === 'change')
        if (role) onChange(role, this.#nameOf(file))
      })
      .on('error', (error) => warn(`Some changes may go unseen: ${messageOf(error)}`))
    this.ready = once(this.#watcher, 'ready').catch(() => {})
  }

  /** Counts a file as code, wherever it lies. */
  addImported(file: string): void {
    if (this.#imported.has(file)) return
    const wasIgnored = this.#isIgnored(file) || !SOURCE.test(file)
    this.#imported.add(file)
    if (wasIgnored) this.#watcher.add(file)
  }

  close(): Promise<void> {
    return this.#watcher.close()
  }

  #roleOf(file: string, isEdit: boolean): Role | undefined {
    const name = this.#nameOf(file)
    if (this.#imported.has(file) || SETTINGS.test(name) || BY_CONVENTION.test(name)) return 'code'
    if (name.startsWith('app/views/')) return 'page'
    // A new public file may be an upload, and no open page uses it yet.
    if (name.startsWith('app/public/')) return isEdit ? 'page' : undefined
    return SOURCE.test(name) ? 'other' : undefined
  }

  #isIgnored(file: string, stats?: Stats): boolean {
    const name = this.#nameOf(file)
    if (this.#imported.has(file) || SETTINGS.test(name)) return false
    return NEVER_SOURCE.test(name) || (stats?.isFile() === true && this.#roleOf(file, true) === undefined)
  }

  #nameOf(file: string): string {
    return relative(this.root, file).replaceAll(sep, '/')
  }
}
