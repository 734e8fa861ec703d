import type { Database } from '../database.js'

/** A change to stored data. In an app, each file of `app/migrations/` exports `up` and `down`. */
export interface Migration {
  /** Migrations run in the order of their names, and are remembered by them. */
  name: string
  up(db: Database): unknown
  /** Undoes `up`. A migration without it cannot be rolled back. */
  down?(db: Database): unknown
  /** Where it was loaded from, for errors. */
  file?: string
}

export interface MigrationStatus {
  name: string
  /** `missing` has run on this database, but is not among the migrations given. */
  state: 'applied' | 'pending' | 'missing'
  appliedAt?: Date
}
