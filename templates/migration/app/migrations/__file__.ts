import type { Database } from 'waypost/model'

// Work on collections, not on models: this must still be right after they have changed.

export async function up(db: Database) {
  // await db.collection('posts').updateMany({}, { $rename: { text: 'body' } })
}

export async function down(db: Database) {
  // await db.collection('posts').updateMany({}, { $rename: { body: 'text' } })
}
