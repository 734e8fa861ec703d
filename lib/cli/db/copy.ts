import { copyDatabase, openDatabase, type Database } from '../../model/index.js'
import { countOf, print, printTable } from '../output.js'
import { interruptible } from '../progress.js'
import { openExisting, Project, using } from './project.js'

/** A path on the command line is from the working directory, as for any other command. */
export async function copy(from: string | undefined, to: string): Promise<void> {
  const fill = async (source: Database): Promise<void> =>
    using(await openDatabase(to), (target) => copyInto(source, target))
  if (from) return using(await openExisting(from, '.'), fill)
  await (await Project.find()).withExistingDatabase(fill)
  print('Set DATABASE_URL to the new database, and restart the app.')
}

async function copyInto(source: Database, target: Database): Promise<void> {
  const { collections } = await interruptible('Copying', (progress, signal) =>
    copyDatabase(source, target, {
      signal,
      onProgress: ({ collection, count, total }) =>
        progress(count, total && count / total, `Copying ${collection}`),
    }),
  )
  printTable(
    collections.map(({ name, count }) => [name, countOf(count, 'document')]),
    '  ',
  )
  const { store, location } = await target.status()
  print(`Copied ${countOf(collections.length, 'collection')} to ${location ?? store}`)
}
