import { decode, encode } from '../../query/codec.js'
import type { Id } from '../../query/values.js'
import { resultOf } from './connection.js'
import type { Edit } from './edits.js'
import { COMMITS_KEPT, documentsOf, type Commit, type Head, type StoredRow } from './format.js'

export interface News {
  revision: number
  edits: Edit[]
}

export function writeCommit(transaction: IDBTransaction, { revision, edits }: News): void {
  const [collections, documents, commits] = [
    transaction.objectStore('collections'),
    transaction.objectStore('documents'),
    transaction.objectStore('commits'),
  ]
  const touched = edits.map(({ name, whole, rows }) => (whole ? { name } : { name, ids: [...rows.keys()] }))
  // Unlike `put`, this fails if the revision is taken, so a writer that lost its lock overwrites nothing.
  commits.add({ revision, touched } satisfies Commit)
  commits.delete(revision - COMMITS_KEPT)
  for (const { name: collection, head, whole, rows } of edits) {
    if (head) collections.put(head)
    else collections.delete(collection)
    if (whole) documents.delete(documentsOf(collection))
    for (const [id, row] of rows) {
      if (row) documents.put({ collection, id, seq: row.seq, json: encode(row.doc) } satisfies StoredRow)
      else documents.delete([collection, id])
    }
  }
}

/** What brings a copy up to date that has these collections, and is at the revision `since` if at any. */
export async function readNews(
  transaction: IDBTransaction,
  since: number | undefined,
  collections: Iterable<string>,
): Promise<News> {
  const log = transaction.objectStore('commits')
  if (since !== undefined) {
    const commits = await resultOf<Commit[]>(log.getAll(IDBKeyRange.lowerBound(since, true)))
    if (commits.length === 0) return { revision: since, edits: [] }
    if (commits[0]!.revision === since + 1) {
      const edits = Array.from(touchedBy(commits), ([name, ids]) => readEdit(transaction, name, ids))
      return { revision: commits.at(-1)!.revision, edits: await Promise.all(edits) }
    }
  }
  const [revisions, names] = await Promise.all([
    resultOf<number[]>(log.getAllKeys()),
    resultOf<string[]>(transaction.objectStore('collections').getAllKeys()),
  ])
  const edits = Array.from(new Set([...collections, ...names]), (name) => readEdit(transaction, name))
  return { revision: revisions.at(-1) ?? 0, edits: await Promise.all(edits) }
}

function touchedBy(commits: Commit[]): Map<string, Set<Id> | undefined> {
  const all = new Map<string, Set<Id> | undefined>()
  for (const { name, ids } of commits.flatMap(({ touched }) => touched)) {
    if (!ids || !all.has(name)) all.set(name, ids && new Set())
    for (const id of ids ?? []) all.get(name)?.add(id)
  }
  return all
}

async function readEdit(transaction: IDBTransaction, name: string, ids?: Set<Id>): Promise<Edit> {
  const documents = transaction.objectStore('documents')
  const [head, stored] = await Promise.all([
    resultOf<Head | undefined>(transaction.objectStore('collections').get(name)),
    ids
      ? Promise.all(Array.from(ids, (id) => resultOf<StoredRow | undefined>(documents.get([name, id]))))
      : resultOf<StoredRow[]>(documents.getAll(documentsOf(name))),
  ])
  const rows: Edit['rows'] = new Map(Array.from(ids ?? [], (id) => [id, undefined]))
  for (const row of stored) if (row) rows.set(row.id, { seq: row.seq, doc: decode(row.json) })
  return { name, head, whole: !ids, rows }
}
