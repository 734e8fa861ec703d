import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, open, rename, rm } from 'node:fs/promises'
import { dirname } from 'node:path'
import { messageOf, WaypostError } from '../../support/errors.js'

/** Has `write` fill a file beside `file`, and gives it that name only once it is whole and on disk. */
export async function writeBackup(file: string, write: (draft: string) => Promise<unknown>): Promise<void> {
  // SQLite would replay that log into the backup. This also keeps a database from being backed up onto itself.
  if (existsSync(`${file}-wal`)) {
    throw new WaypostError(
      'STORE_BACKUP_IN_USE',
      `${file} is a database in use. Choose another name for the backup.`,
    )
  }
  const draft = `${file}.${randomUUID()}.partial`
  try {
    await mkdir(dirname(file), { recursive: true })
    await write(draft)
    const handle = await open(draft, 'r+')
    await handle.sync().finally(() => handle.close())
    await rename(draft, file)
  } catch (cause) {
    await Promise.allSettled(['', '-wal', '-shm', '-journal'].map((suffix) => rm(draft + suffix)))
    throw new WaypostError('STORE_BACKUP_FAILED', `Could not write the backup ${file}: ${messageOf(cause)}`, {
      cause,
    })
  }
}
