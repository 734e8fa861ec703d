import { statSync } from 'node:fs'
import type { Database } from '../../model/database.js'
import { formatPlace, WaypostError } from '../../support/errors.js'

/** Throws if writing `file` would replace one without `force`, or the database itself at all. */
export async function refuseToReplace(
  file: string,
  { db, force }: { db: Database; force?: boolean },
): Promise<void> {
  const target = identityOf(file)
  if (!target) return
  const name = formatPlace({ file })
  if (!force)
    throw new WaypostError(
      'CLI_FILE_CONFLICT',
      `${name} exists. Choose another name, or add --force to replace it.`,
    )
  const { store, location } = await db.status()
  if (store === 'sqlite' && ['', '-wal', '-shm'].some((suffix) => identityOf(location + suffix) === target))
    throw new WaypostError('CLI_FILE_CONFLICT', `${name} is the database itself. Choose another name.`)
}

function identityOf(file: string): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false, bigint: true })
  return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined
}
