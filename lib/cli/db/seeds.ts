import { join } from 'node:path'
import type { Database } from '../../model/database.js'
import { findModule, importDefault } from '../../support/app-modules.js'
import { WaypostError } from '../../support/errors.js'

const EXAMPLE = 'export default async function seed(db) { ... }'

/** Calls the default export of `app/seeds.ts` in one transaction. */
export async function runSeeds(root: string, db: Database): Promise<void> {
  const file = findModule(join(root, 'app'), 'seeds')
  if (!file) throw new WaypostError('CLI_NO_SEEDS', `There is no app/seeds.ts. Write one: ${EXAMPLE}`)
  const seed = await importDefault(file)
  if (typeof seed !== 'function')
    throw new WaypostError('CLI_NO_SEEDS', `The seeds must be a function: ${EXAMPLE}`, { place: { file } })
  await db.transaction((inside) => seed(inside))
}

/** How many documents the app has stored, apart from Waypost's own. */
export async function countDocuments(db: Database): Promise<number> {
  const { collections } = await db.status()
  return collections.reduce(
    (sum, { name, documents }) => sum + (name.startsWith('waypost_') ? 0 : documents),
    0,
  )
}
