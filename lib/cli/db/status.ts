import { migrationStatus } from '../../model/migrations/index.js'
import { print, printTable, sizeOf, style } from '../output.js'
import { Project } from './project.js'

const COLORS = { applied: style.green, pending: style.yellow, missing: style.red }

export async function showStatus({ json }: { json?: boolean }): Promise<void> {
  const project = await Project.find()
  const files = await project.migrations()
  const status = await project.withDatabase(async (db) => ({
    ...(await db.status()),
    migrations: await migrationStatus(db, files),
  }))
  if (json) return print(JSON.stringify(status, null, 2))

  const { store, version, location, bytes, collections, migrations } = status
  print(
    [style.bold(store), version, location, bytes !== undefined && `(${sizeOf(bytes)})`]
      .filter(Boolean)
      .join(' '),
  )
  printSection(
    ['Collection', 'Documents', 'Indexes'],
    collections.map(({ name, documents, indexes }) => [
      name,
      documents.toLocaleString('en'),
      indexes.join(', '),
    ]),
  )
  printSection(
    ['Migration', 'State', 'Applied'],
    migrations.map(({ name, state, appliedAt }) => [
      name,
      COLORS[state](state),
      appliedAt?.toISOString() ?? '',
    ]),
  )
}

function printSection(titles: [string, ...string[]], rows: string[][]): void {
  print()
  if (rows.length > 0) printTable([titles.map(style.dim), ...rows])
  else print(`No ${titles[0].toLowerCase()}s.`)
}
