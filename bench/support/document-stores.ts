import nedb from '@seald-io/nedb'
import Sqlite from 'better-sqlite3'
import { openDatabase } from 'waypost/model'

export interface Post {
  title: string
  author: number
  views: number
  draft: boolean
  tags: string[]
  body: string
}

/** What the documents benchmark asks of each contender. Ids count from 1. */
export interface PostStore {
  load(count: number): Promise<void>
  get(id: number): unknown
  /** An author's 25 most viewed posts. */
  mostViewed(author: number): Post[] | PromiseLike<Post[]>
  insert(post: Post): unknown
  close(): unknown
}

export const POSTS_PER_AUTHOR = 100
const BATCH = 10_000

/** Each author's posts are spread over the whole collection, and no two have the same views. */
export function post(number: number, count: number): Post {
  return {
    title: `Post number ${number}`,
    author: number % (count / POSTS_PER_AUTHOR),
    views: (number * 7919) % 1_000_003,
    draft: number % 10 === 0,
    tags: ['news', `topic-${number % 50}`],
    body: 'A short paragraph, of about the length that a summary would have in a list of posts.',
  }
}

function* batches(count: number): Generator<(Post & { id: number })[]> {
  for (let start = 1; start <= count; start += BATCH) {
    const length = Math.min(BATCH, count - start + 1)
    yield Array.from({ length }, (_, place) => ({ id: start + place, ...post(start + place, count) }))
  }
}

export async function waypostStore(file: string): Promise<PostStore> {
  const db = await openDatabase(`sqlite:${file}`)
  const posts = db.collection<Post>('posts')
  await posts.ensureIndex(['author', '-views'])
  return {
    async load(count) {
      for (const batch of batches(count)) await posts.insertMany(batch)
    },
    get: (id) => posts.get(id),
    mostViewed: (author) => posts.find({ author }).sort('-views').limit(25),
    insert: (doc) => posts.insert(doc),
    close: () => db.close(),
  }
}

/** Prepared statements, an expression index, the same durability, and one commit for each insert. */
export function handWrittenStore(file: string): PostStore {
  const db = new Sqlite(file)
  db.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = true;
    CREATE TABLE posts (id INTEGER PRIMARY KEY, doc TEXT NOT NULL);
    CREATE INDEX by_author ON posts (doc ->> 'author', doc ->> 'views' DESC)`)
  const insert = db.prepare('INSERT INTO posts (doc) VALUES (?)')
  const get = db.prepare<[number], string>('SELECT doc FROM posts WHERE id = ?').pluck()
  const mostViewed = db
    .prepare<[number], string>(
      `SELECT doc FROM posts WHERE doc ->> 'author' = ? ORDER BY doc ->> 'views' DESC LIMIT 25`,
    )
    .pluck()
  const insertAll = db.transaction((docs: Post[]) => docs.forEach((doc) => insert.run(JSON.stringify(doc))))
  return {
    async load(count) {
      for (const batch of batches(count)) insertAll(batch)
    },
    get: (id) => JSON.parse(get.get(id)!),
    mostViewed: (author) => mostViewed.all(author).map((doc) => JSON.parse(doc) as Post),
    insert: (doc) => insert.run(JSON.stringify(doc)),
    close: () => db.close(),
  }
}

/** NeDB holds everything in memory, and appends to its file without waiting for the disk. */
export async function nedbStore(file: string): Promise<PostStore> {
  // Its types describe a default export that its CommonJS does not have.
  const Nedb = nedb as unknown as typeof nedb.default
  const db = new Nedb<Post>({ filename: file })
  await db.loadDatabaseAsync()
  await db.ensureIndexAsync({ fieldName: 'author' })
  return {
    async load(count) {
      for (const batch of batches(count))
        await db.insertAsync(batch.map(({ id, ...doc }) => ({ _id: id, ...doc })))
    },
    get: (id) => db.findOneAsync({ _id: id }),
    mostViewed: (author) => db.findAsync({ author }).sort({ views: -1 }).limit(25),
    insert: (doc) => db.insertAsync(doc),
    close() {},
  }
}
