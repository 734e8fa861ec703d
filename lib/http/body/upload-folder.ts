import { rmSync } from 'node:fs'
import { lstat, mkdir, mkdtemp, open, readdir, rm, type FileHandle } from 'node:fs/promises'
import { join } from 'node:path'
import type { Readable } from 'node:stream'
import { StoredUpload } from './upload.js'

const PREFIX = 'waypost-upload-'
const ABANDONED_AFTER = 24 * 60 * 60 * 1000
const WHOLLY = { recursive: true, force: true }

const inUse = new Set<string>()
const swept = new Set<string>()

export interface FilePart {
  field: string
  name: string
  type: string
  stream: Readable
}

/** One request's files, in a temporary folder that only this user can read. It is made with the first file. */
export class UploadFolder {
  readonly files: StoredUpload[] = []
  #path: string | undefined
  #writes: Promise<void> = Promise.resolve()

  constructor(private readonly parent: string) {}

  /** Writes a part after those before it. `onFile` is called once it proves to be a file, and may throw to refuse it. */
  add(part: FilePart, onFile: () => void): Promise<void> {
    return (this.#writes = this.#writes.then(() => this.#write(part, onFile)))
  }

  written(): Promise<void> {
    return this.#writes
  }

  async remove(): Promise<void> {
    await Promise.allSettled([this.#writes, ...this.files.map((file) => file.expire())])
    if (!this.#path) return
    await rm(this.#path, WHOLLY)
    inUse.delete(this.#path)
  }

  async #write({ field, name, type, stream }: FilePart, onFile: () => void): Promise<void> {
    const create = async (): Promise<[StoredUpload, FileHandle]> => {
      onFile()
      this.#path ??= await makeFolder(this.parent)
      const upload = new StoredUpload(field, name, type, join(this.#path, String(this.files.length)))
      this.files.push(upload)
      return [upload, await open(upload.path, 'ax')]
    }
    // A file input that was left empty sends a part with no name and no bytes.
    let file = name ? await create() : undefined
    try {
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        const [upload, handle] = (file ??= await create())
        await handle.appendFile(chunk)
        upload.size += chunk.length
      }
    } finally {
      await file?.[1].close()
    }
  }
}

async function makeFolder(parent: string): Promise<string> {
  await mkdir(parent, { recursive: true })
  if (swept.size === 0) process.once('exit', () => inUse.forEach((path) => rmSync(path, WHOLLY)))
  if (!swept.has(parent)) {
    swept.add(parent)
    await sweep(parent)
  }
  const path = await mkdtemp(join(parent, PREFIX))
  inUse.add(path)
  return path
}

/** Removes what a killed process left behind. Other users' folders refuse, which is no fault. */
async function sweep(parent: string): Promise<void> {
  const names = await readdir(parent).catch(() => [])
  const paths = names.filter((name) => name.startsWith(PREFIX)).map((name) => join(parent, name))
  await Promise.allSettled(
    paths.map(async (path) => {
      if (Date.now() - (await lstat(path)).mtimeMs > ABANDONED_AFTER) await rm(path, WHOLLY)
    }),
  )
}
