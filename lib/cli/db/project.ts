import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { pino, type Logger } from 'pino'
import { openDatabase, type Database } from '../../model/index.js'
import { loadMigrations } from '../../model/migrations/load-migrations.js'
import type { Migration } from '../../model/migrations/migration.js'
import type { AnyResource } from '../../model/resource/resource-class.js'
import { openAppDatabase } from '../../server/app-database.js'
import type { Settings } from '../../server/config.js'
import { loadModels } from '../../server/load-application.js'
import { loadConfig } from '../../server/load-config.js'
import { parseSqliteUrl } from '../../store/sqlite/url.js'
import { WaypostError } from '../../support/errors.js'
import { findAppRoot } from '../app-root.js'
import { printAside } from '../output.js'

/** The data side of the app that the command was run in. It loads no Route, so a broken page cannot hold up a backup. */
export class Project {
  private constructor(readonly settings: Settings) {}

  static async find(): Promise<Project> {
    return new Project(await loadConfig({ root: findAppRoot() }))
  }

  migrations(): Promise<Migration[]> {
    return loadMigrations(join(this.settings.root, 'app/migrations'))
  }

  models(): Promise<AnyResource[]> {
    return loadModels(join(this.settings.root, 'app/models'))
  }

  /** Works on the database as it is: no migration runs, and no model is bound. */
  async withDatabase<T>(work: (db: Database) => Promise<T>): Promise<T> {
    const { database, root } = this.settings
    return using(await openDatabase(database, { root }), work)
  }

  async withExistingDatabase<T>(work: (db: Database) => Promise<T>): Promise<T> {
    return using(await openExisting(this.settings.database, this.settings.root), work)
  }

  /** Works on the database as the app would find it at boot. */
  async withModels<T>(work: (db: Database, models: AnyResource[]) => Promise<T>): Promise<T> {
    const models = await this.models()
    const application = { settings: this.settings, directory: join(this.settings.root, 'app'), models }
    return using(await openAppDatabase(application, asideLog()), (db) => work(db, models))
  }
}

/** Opening a SQLite file that is not there would make one, and a copy of nothing would pass for a success. */
export async function openExisting(url: string, root: string): Promise<Database> {
  const file = /^sqlite:/i.test(url) ? parseSqliteUrl(url, root).file : undefined
  if (!file || existsSync(file)) return openDatabase(url, { root })
  throw new WaypostError(
    'CLI_NO_DATABASE',
    `There is no database at ${file}. Check the URL, or DATABASE_URL.`,
  )
}

/** Closes the database after the work. */
export async function using<T>(db: Database, work: (db: Database) => Promise<T>): Promise<T> {
  try {
    return await work(db)
  } finally {
    await db.close()
  }
}

// Standard output may be carrying an export.
function asideLog(): Logger {
  return pino({}, { write: (line) => printAside((JSON.parse(line) as { msg: string }).msg) })
}
