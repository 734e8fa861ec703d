import type { Session } from '../../store/store.js'
import { WaypostError } from '../../support/errors.js'
import { Database, sessionOf } from '../database.js'
import { checkOptions } from '../options.js'
import { EVERYTHING } from '../query.js'
import { inBatches } from './batches.js'
import { COPY_RULES } from './option-rules.js'
import type { CopyOptions, CopyResult } from './options.js'

/** Copies every collection into a database that has no documents, with its ids, id counter, order and indexes. */
export async function copyDatabase(
  from: Database,
  to: Database,
  options: CopyOptions = {},
): Promise<CopyResult> {
  checkOptions('copyDatabase', options, COPY_RULES)
  await checkDistinct(from, to)
  // Before any lock is taken, as one database can go by two names and would wait for itself.
  await checkEmpty(sessionOf(to))
  // The transaction on the source holds writers off, so that the collections agree with one another.
  return sessionOf(from).transaction((source) =>
    sessionOf(to).transaction(async (target) => {
      await checkEmpty(target)
      const collections = []
      for (const name of await source.collections()) {
        collections.push({ name, count: await copyCollection(name, source, target, options) })
      }
      return { collections }
    }),
  )
}

async function checkDistinct(from: Database, to: Database): Promise<void> {
  if (!(from instanceof Database && to instanceof Database)) {
    throw new WaypostError(
      'DATABASE_INVALID_ARGUMENT',
      'copyDatabase takes two databases. Open each with openDatabase(url).',
    )
  }
  const [{ location }, target] = await Promise.all([from.status(), to.status()])
  if (from === to || (location && location !== ':memory:' && location === target.location)) {
    throw new WaypostError(
      'DATABASE_INVALID_ARGUMENT',
      'A database cannot be copied into itself. Name another target.',
    )
  }
}

async function checkEmpty(target: Session): Promise<void> {
  for (const name of await target.collections()) {
    const { collection } = await existing(target, name)
    if ((await collection.count({ ...EVERYTHING, limit: 1 })) === 0) continue
    const detail = `The target already has documents in '${name}'. Copy into a new database, before the app first starts on it.`
    throw new WaypostError('COPY_TARGET_NOT_EMPTY', detail)
  }
}

async function existing(session: Session, name: string) {
  // The primary key is not known until the collection has been described.
  const description = (await session.collection({ name, primaryKey: 'id' }).describe())!
  return { ...description, collection: session.collection({ name, primaryKey: description.primaryKey }) }
}

async function copyCollection(
  name: string,
  source: Session,
  target: Session,
  options: CopyOptions,
): Promise<number> {
  const { collection, primaryKey, lastId, indexes } = await existing(source, name)
  const copy = target.collection({ name, primaryKey })
  // An empty collection of this name may have another primary key, or other indexes.
  await copy.drop()
  await copy.reserveIds(lastId)

  const total = await collection.count(EVERYTHING)
  let count = 0
  options.onProgress?.({ collection: name, count, total })
  for await (const rows of inBatches(collection.stream(EVERYTHING))) {
    options.signal?.throwIfAborted()
    await copy.insert(rows.map(({ doc }) => doc))
    count += rows.length
    options.onProgress?.({ collection: name, count, total })
  }
  // An index is built faster over all the documents than kept up for each.
  for (const index of indexes) await copy.ensureIndex(index)
  options.signal?.throwIfAborted()
  return count
}
