import { randomUUID } from 'node:crypto'
import { constants, copyFile, link, mkdir, rename, rm } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { WaypostError } from '../../support/errors.js'

/** A file that came with a form. It is deleted when the request is over, unless it is moved. */
export interface Upload {
  /** The name of the form field, as written: `post[cover]`. */
  readonly field: string
  /** The file's name on the sender's machine, without any folder. */
  readonly name: string
  /** The media type that the sender claims. */
  readonly type: string
  /** In bytes. */
  readonly size: number
  /** Where the file is now. */
  readonly path: string
  /** Keeps the file, making the folders on the way. It replaces an existing file only if told to. */
  moveTo(path: string, options?: { overwrite?: boolean }): Promise<void>
}

export class StoredUpload implements Upload {
  size = 0
  #path: string
  #moves: Promise<unknown> = Promise.resolve()
  #expired = false
  readonly #temporary: string

  constructor(
    readonly field: string,
    readonly name: string,
    readonly type: string,
    path: string,
  ) {
    this.#path = this.#temporary = path
  }

  // Not an own property, so that an upload sent as JSON does not show the server's folders.
  get path(): string {
    return this.#path
  }

  async moveTo(path: string, { overwrite = false } = {}): Promise<void> {
    if (this.#expired) {
      const detail = `The upload '${this.name}' was deleted when its request ended. Call moveTo() before responding.`
      throw new WaypostError('UPLOAD_GONE', detail)
    }
    const move = this.#moves.then(() => this.#move(resolve(path), overwrite))
    this.#moves = move.catch(() => {})
    return move
  }

  /** Lets the moves under way finish, and allows no more. */
  async expire(): Promise<void> {
    this.#expired = true
    await this.#moves
  }

  // The temporary file is left for its folder's removal, so a second move starts from it too.
  async #move(target: string, overwrite: boolean): Promise<void> {
    await mkdir(dirname(target), { recursive: true })
    // Readers of a file that is being replaced see the old one or the new, never half of one.
    const first = overwrite ? `${target}.${randomUUID().slice(0, 8)}` : target
    try {
      // A link cannot cross file systems.
      await link(this.#temporary, first).catch(() =>
        copyFile(this.#temporary, first, constants.COPYFILE_EXCL),
      )
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code !== 'EEXIST') throw cause
      const detail = `${target} exists already. Choose another path, or pass { overwrite: true }.`
      throw new WaypostError('UPLOAD_EXISTS', detail, { cause })
    }
    if (overwrite) await rename(first, target).finally(() => rm(first, { force: true }))
    this.#path = target
  }
}
