import { randomBytes } from 'node:crypto'
import { createWriteStream } from 'node:fs'
import { mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { pipeline } from 'node:stream/promises'

const CHUNK_LENGTH = 64 * 1024

/** Joins small pieces of text, since each write has a cost of its own. */
export async function* inChunks(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let chunk = ''
  for await (const piece of pieces) {
    chunk += piece
    if (chunk.length < CHUNK_LENGTH) continue
    yield chunk
    chunk = ''
  }
  if (chunk) yield chunk
}

/** Writes beside the file and then renames, so that the path has either all of the old text or all of the new. */
export async function replaceFile(path: string, text: AsyncIterable<string>): Promise<void> {
  const old = await stat(path).catch(() => undefined)
  // A pipe or a device is written to, never replaced.
  if (old && !old.isFile()) return pipeline(text, createWriteStream(path))
  const target = old ? await realpath(path) : path
  await mkdir(dirname(target), { recursive: true })
  const draft = join(
    dirname(target),
    `.${basename(target).slice(0, 50)}.${randomBytes(6).toString('hex')}.tmp`,
  )
  const file = await open(draft, 'wx', old ? 0o600 : 0o666)
  try {
    try {
      for await (const chunk of text) await file.appendFile(chunk)
      if (old) await file.chmod(old.mode)
      await file.sync()
    } finally {
      await file.close()
    }
    await rename(draft, target)
  } finally {
    await rm(draft, { force: true })
  }
}
