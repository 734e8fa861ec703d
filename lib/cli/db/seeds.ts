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

/** Whether the app has stored nothing yet. */
export async function isEmpty(db: Database): Promise<boolean> {
  const { collections } = await db.status()
  return collections.every(({ name, documents }) => documents === 0 || name.startsWith('waypost_'))
}
