import { join } from 'node:path'
import Database from 'better-sqlite3'
import { openDatabase } from 'waypost/model'

/**
 * Stores the same posts twice in a folder: as a Waypost collection, and for the peer in an ordinary table with a
 * column for each attribute, which `schema` creates. Gives the variables that each server needs.
 */
export async function twinDatabases(
  folder: string,
  schema: string,
  posts: object[],
): Promise<Record<'ours' | 'theirs', Record<string, string>>> {
  const [url, file] = [`sqlite:${join(folder, 'waypost.db')}`, join(folder, 'peer.db')]
  const ours = await openDatabase(url)
  await ours.collection('posts').insertMany(posts as never[])
  await ours.close()

  const theirs = new Database(file).exec(schema)
  const columns = Object.keys(posts[0]!)
  const insert = theirs.prepare(
    `INSERT INTO posts (${columns.join()}) VALUES (${columns.map(() => '?').join()})`,
  )
  theirs.transaction(() => {
    for (const post of posts) insert.run(Object.values(post).map(toColumn))
  })()
  theirs.close()
  return { ours: { APP_ROOT: folder, DATABASE_URL: url }, theirs: { DATABASE_FILE: file } }
}

function toColumn(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString()
  return typeof value === 'boolean' ? Number(value) : value
}
