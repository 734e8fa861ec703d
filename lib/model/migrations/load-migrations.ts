import { findModules, importModule } from '../../support/app-modules.js'
import type { Migration } from './migration.js'

/** The migrations in a folder, named for their files. This needs Node, so browsers must never import it. */
export async function loadMigrations(directory: string): Promise<Migration[]> {
  const migrations: Migration[] = []
  for (const [name, file] of findModules(directory)) {
    const exports = await importModule(file)
    const { up, down } = (exports.default ?? exports) as Migration
    migrations.push({ name, file, up, down })
  }
  return migrations
}
