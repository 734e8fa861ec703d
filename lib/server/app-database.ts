import { join } from 'node:path'
import type { Logger } from 'pino'
import { openDatabase, type Database } from '../model/index.js'
import { migrate } from '../model/migrations/index.js'
import { loadMigrations } from '../model/migrations/load-migrations.js'
import type { Application } from './load-application.js'

/** Opens the database that the settings name, brings it up to date, and binds the models to it. */
export async function openAppDatabase(
  { settings, directory, models }: Pick<Application, 'settings' | 'directory' | 'models'>,
  log: Logger,
): Promise<Database> {
  const migrations = settings.migrate ? await loadMigrations(join(directory, 'migrations')) : []
  const db = await openDatabase(settings.database, { root: settings.root, log })
  try {
    // Before the models, since a new unique index may need the data mended first.
    for (const name of migrations.length > 0 ? await migrate(db, migrations) : [])
      log.info(`Migrated ${name}`)
    await db.register(...models)
    return db
  } catch (reason) {
    await db.close().catch((err: unknown) => log.error({ err }, 'The database failed to close'))
    throw reason
  }
}
