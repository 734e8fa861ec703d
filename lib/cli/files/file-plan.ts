import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path'
import { WaypostError } from '../../support/errors.js'
import { print, style } from '../output.js'
import { writeAll, type FileChange } from './write-all.js'

export interface ApplyOptions {
  /** Overwrite or remove files that hold something else. */
  force?: boolean
  /** Only say what would be done. */
  dryRun?: boolean
}

export type FileAction = 'create' | 'update' | 'overwrite' | 'remove' | 'identical' | 'missing' | 'conflict'

interface Entry extends FileChange {
  /** It would lose something that the plan did not write. */
  clobbers: boolean
}

const COLORS = {
  create: style.green,
  update: style.cyan,
  overwrite: style.yellow,
  remove: style.red,
  identical: style.dim,
  missing: style.dim,
  conflict: style.red,
} satisfies Record<FileAction, unknown>

/** Changes to the files under a folder, gathered first and then made all together or not at all. */
export class FilePlan {
  readonly #entries = new Map<string, Entry>()
  readonly #unlisted: FileChange[] = []

  constructor(readonly root: string) {}

  /** A file as it will be after the changes so far, or `undefined` if there will be none. */
  read(path: string): string | undefined {
    return this.#entry(path).after?.toString()
  }

  /** Writes a whole file. One that exists with other content is a conflict. */
  create(path: string, content: string | Buffer, { mode }: { mode?: number } = {}): this {
    const entry = this.#entry(path)
    const clobbers = entry.before !== undefined && entry.before !== content
    return this.#set({ ...entry, after: content, mode, clobbers })
  }

  createAll(files: Iterable<[path: string, content: string]>): this {
    for (const [path, content] of files) this.create(path, content)
    return this
  }

  /** Changes a file that the app owns, which takes no `force`. A missing file is given as empty. */
  edit(path: string, change: (content: string) => string): this {
    const entry = this.#entry(path)
    return this.#set({ ...entry, after: change(entry.after?.toString() ?? '') })
  }

  /** Removes a file, and the folders that this empties. One that differs from `expected` is a conflict. */
  remove(path: string, expected?: string): this {
    const entry = this.#entry(path)
    const clobbers = entry.before !== undefined && expected !== undefined && entry.before !== expected
    return this.#set({ ...entry, after: undefined, clobbers })
  }

  /** Adds a change to Waypost's own records, which is made with the others but not printed. */
  alongside(change: FileChange): this {
    this.#unlisted.push(change)
    return this
  }

  /** Makes the changes, and prints a line for each file. With a conflict and no `force`, it changes nothing. */
  apply({ force = false, dryRun = false }: ApplyOptions = {}): void {
    const entries = [...this.#entries]
    const conflicts = force ? [] : entries.filter(([, entry]) => entry.clobbers)
    if (conflicts.length === 0 && !dryRun) writeAll(this.root, [...this.#entries.values(), ...this.#unlisted])
    for (const [path, entry] of conflicts.length > 0 && !dryRun ? conflicts : entries) {
      const action = actionOf(entry, force)
      print(`${COLORS[action](action.padStart(10))}  ${path}`)
    }
    if (conflicts.length > 0) {
      const names = conflicts.map(([path]) => path).join(', ')
      const detail = `Nothing was changed, because what is in ${names} would be lost. Add --force to go ahead.`
      throw new WaypostError('CLI_FILE_CONFLICT', detail)
    }
    if (dryRun) print(style.dim('\nThis was a dry run: nothing was changed.'))
  }

  #set(entry: Entry): this {
    this.#entries.set(this.#nameOf(entry.file), entry)
    return this
  }

  #nameOf(file: string): string {
    return relative(this.root, file).replaceAll(sep, '/')
  }

  #entry(path: string): Entry {
    const file = resolve(this.root, path)
    if (!isInside(realPath(this.root), realPath(file)))
      throw new WaypostError(
        'CLI_OUTSIDE_APP',
        `'${path}' lies outside the app. Choose a name that stays inside it.`,
      )
    const known = this.#entries.get(this.#nameOf(file))
    if (known) return known
    if (existsSync(file) && !statSync(file).isFile())
      throw new WaypostError('CLI_WRITE_FAILED', `${path} is a folder. Move it, or choose another name.`)
    const before = existsSync(file) ? readFileSync(file, 'utf8') : undefined
    return { file, before, after: before, clobbers: false }
  }
}

function actionOf({ before, after, clobbers }: Entry, force: boolean): FileAction {
  if (clobbers && !force) return 'conflict'
  if (before === after) return before === undefined ? 'missing' : 'identical'
  if (after === undefined) return 'remove'
  if (before === undefined) return 'create'
  return clobbers ? 'overwrite' : 'update'
}

/** Where a path leads, through any links in the part of it that exists. */
function realPath(path: string): string {
  if (existsSync(path) || dirname(path) === path) return realpathSync(path)
  return resolve(realPath(dirname(path)), relative(dirname(path), path))
}

function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file)
  return path !== '' && path.split(sep)[0] !== '..' && !isAbsolute(path)
}
