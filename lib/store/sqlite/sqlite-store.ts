import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import Database from 'better-sqlite3'
import { faults } from '../faults.js'
import { SqlStore } from '../sql/sql-store.js'
import type { Store, StoreOptions } from '../store.js'
import { SqliteDriver } from './driver.js'
import type { FileSettings } from './handle.js'
import { parseSqliteUrl } from './url.js'

export async function openSqlite(url: string, { root }: StoreOptions = {}): Promise<Store> {
  const { file, ...settings } = parseSqliteUrl(url, root)
  if (file) return openSqliteFile({ ...settings, file })
  // SQLite's own :memory: has a single connection, so reads from outside would see an open transaction.
  const folder = await mkdtemp(join(tmpdir(), 'waypost-'))
  const remove = () => rm(folder, { recursive: true, force: true })
  return openSqliteFile({ ...settings, file: join(folder, 'memory.db'), synchronous: 'off' }, remove)
}

export async function openSqliteFile(
  settings: FileSettings,
  afterClose?: () => Promise<void>,
): Promise<Store> {
  const driver = new SqliteDriver(settings, afterClose)
  try {
    if (!settings.readonly && !existsSync(settings.file)) await createFile(settings.file)
    await driver.prepare()
  } catch (error) {
    await driver.close()
    throw error
  }
  return new SqlStore(driver)
}

async function createFile(file: string): Promise<void> {
  try {
    await mkdir(dirname(file), { recursive: true })
    // Through SQLite, because closing a descriptor of our own would drop the locks that this process has on the file.
    new Database(file).close()
  } catch (error) {
    throw faults.unavailable(file, error)
  }
}
