import { messageOf, WaypostError } from '../../support/errors.js'
import type { Collection } from '../collection.js'
import type { Database } from '../database.js'
import type { Migration, MigrationStatus } from './migration.js'

const LEDGER = 'waypost_migrations'

type Entry = { id: string; appliedAt: Date }

/**
 * Runs the migrations that this database has not had, in order, each in a transaction of its own.
 * Any number of processes may call it at once. Resolves to the names that this call ran.
 */
export async function migrate(db: Database, migrations: readonly Migration[]): Promise<string[]> {
  const ordered = inOrder(migrations)
  // The usual boot has nothing to do, and should neither wait for the lock nor write.
  if ((await pendingOf(db, ordered)).length === 0) return []
  return db.lock(LEDGER, async () => {
    const pending = await pendingOf(db, ordered)
    for (const migration of pending) {
      await run(db, migration, 'up', (ledger) => ledger.insert({ id: migration.name, appliedAt: new Date() }))
    }
    return pending.map(({ name }) => name)
  })
}

/** Undoes the migrations that ran last, newest first. Resolves to their names. */
export async function rollback(
  db: Database,
  migrations: readonly Migration[],
  { steps = 1 }: { steps?: number } = {},
): Promise<string[]> {
  if (!(steps >= 1) || Math.floor(steps) !== steps) {
    throw new WaypostError('MIGRATION_INVALID', `steps must be a whole number from 1 up, not ${steps}.`)
  }
  const ordered = inOrder(migrations)
  return db.lock(LEDGER, async () => {
    const latest = (await ledgerOf(db).find()).reverse().slice(0, steps)
    const undone = latest.map(({ id }) => reversible(id, ordered))
    for (const migration of undone)
      await run(db, migration, 'down', (ledger) => ledger.delete(migration.name))
    return undone.map(({ name }) => name)
  })
}

/** Every migration that is given or has run, in the order of their names. */
export async function migrationStatus(
  db: Database,
  migrations: readonly Migration[],
): Promise<MigrationStatus[]> {
  const statuses = new Map<string, MigrationStatus>()
  for (const { name } of inOrder(migrations)) statuses.set(name, { name, state: 'pending' })
  for (const { id: name, appliedAt } of await ledgerOf(db).find()) {
    statuses.set(name, { name, state: statuses.has(name) ? 'applied' : 'missing', appliedAt })
  }
  return [...statuses.values()].sort(byName)
}

function ledgerOf(db: Database): Collection<Entry> {
  return db.collection<Entry>(LEDGER)
}

async function pendingOf(db: Database, migrations: Migration[]): Promise<Migration[]> {
  if (migrations.length === 0) return []
  const applied = new Set((await ledgerOf(db).find()).map(({ id }) => id))
  return migrations.filter(({ name }) => !applied.has(name))
}

async function run(
  db: Database,
  migration: Migration,
  direction: 'up' | 'down',
  record: (ledger: Collection<Entry>) => Promise<unknown>,
): Promise<void> {
  try {
    await db.transaction(async (inside) => {
      await migration[direction]?.(inside)
      await record(ledgerOf(inside))
    })
  } catch (cause) {
    const detail = `${direction}() of '${migration.name}' failed, and what it had done was undone: ${messageOf(cause)}`
    throw new WaypostError('MIGRATION_FAILED', detail, { ...placeOf(migration), cause })
  }
}

function reversible(name: string, migrations: Migration[]): Migration {
  const migration = migrations.find((one) => one.name === name)
  if (!migration) {
    const detail = `'${name}' has run on this database, but its file is gone. Restore it to roll it back.`
    throw new WaypostError('MIGRATION_MISSING', detail)
  }
  if (migration.down) return migration
  const detail = `'${name}' has no down(db), so nothing was rolled back. Add one; an empty one will do.`
  throw new WaypostError('MIGRATION_IRREVERSIBLE', detail, placeOf(migration))
}

function inOrder(migrations: readonly Migration[]): Migration[] {
  const names = new Set<string>()
  for (const migration of migrations) {
    const fault = faultOf(migration, names)
    if (fault) throw new WaypostError('MIGRATION_INVALID', fault, placeOf(migration))
    names.add(migration.name)
  }
  return migrations.toSorted(byName)
}

function faultOf({ name, up, down }: Migration, taken: Set<string>): string | undefined {
  if (typeof name !== 'string' || name === '') return 'A migration needs a name.'
  if (taken.has(name)) return `Two migrations are named '${name}'. Rename one.`
  if (typeof up !== 'function') return `'${name}' must export a function up(db).`
  if (down !== undefined && typeof down !== 'function') return `The down of '${name}' must be a function.`
}

// By value, so that 10 follows 9; and by no locale, so that every machine agrees.
function byName(a: { name: string }, b: { name: string }): number {
  const [left, right] = [padded(a.name), padded(b.name)]
  return left < right || (left === right && a.name < b.name) ? -1 : 1
}

function padded(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(32, '0'))
}

function placeOf({ file }: Migration): { place?: { file: string } } {
  return file ? { place: { file } } : {}
}
