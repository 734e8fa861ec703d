import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { migrate, migrationStatus, rollback } from '../../model/migrations/index.js'
import { formatPlace } from '../../support/errors.js'
import { countOf, print, sizeOf, style } from '../output.js'
import { withProgress } from '../progress.js'
import { Project } from './project.js'
import { refuseToReplace } from './refuse-to-replace.js'
import { countDocuments, runSeeds } from './seeds.js'

export async function migrateDatabase(): Promise<void> {
  const project = await Project.find()
  const migrations = await project.migrations()
  await project.withDatabase(async (db) => {
    const statuses = await migrationStatus(db, migrations)
    const pending = statuses.filter(({ state }) => state === 'pending')
    if (pending.length === 0) return print('No migration is pending.')
    // One at a time, so that those before a failure are reported as done.
    for (const { name } of pending) {
      const one = migrations.filter((migration) => migration.name === name)
      await withProgress(`Migrating ${name}`, () => migrate(db, one))
      print(`${style.green('Migrated')} ${name}`)
    }
  })
}

export async function rollBack(steps: number): Promise<void> {
  const project = await Project.find()
  const migrations = await project.migrations()
  const undone = await project.withDatabase((db) =>
    withProgress('Rolling back', () => rollback(db, migrations, { steps })),
  )
  for (const name of undone) print(`${style.yellow('Rolled back')} ${name}`)
  if (undone.length === 0) print('No migration has run.')
}

export async function seed(): Promise<void> {
  const project = await Project.find()
  await project.withModels(async (db) => {
    await runSeeds(project.settings.root, db)
    print(`Seeded. The database holds ${countOf(await countDocuments(db), 'document')}.`)
  })
}

export async function backUp(given: string | undefined, { force }: { force?: boolean }): Promise<void> {
  const project = await Project.find()
  const dated = `${new Date().toISOString().replace(/[:.]/g, '-')}.db`
  const target = given ? resolve(given) : join(project.settings.root, 'storage/backups', dated)
  const isFolder = /[\\/]$/.test(given ?? '') || statSync(target, { throwIfNoEntry: false })?.isDirectory()
  const file = isFolder ? join(target, dated) : target
  await project.withExistingDatabase(async (db) => {
    await refuseToReplace(file, { db, force })
    await withProgress('Backing up', () => db.backup(file))
  })
  print(`Backed up to ${formatPlace({ file })} (${sizeOf(statSync(file).size)})`)
}
