import { WaypostError } from '../../support/errors.js'
import { Catalog, checkFormat } from '../sql/catalog.js'
import { sql, Sql } from '../sql/fragment.js'
import { SqlStore } from '../sql/sql-store.js'
import type { Store } from '../store.js'
import { PostgresDriver } from './driver.js'
import { lockKey } from './lock-keys.js'
import { Pool } from './pool.js'
import { parsePostgresUrl, type PostgresSettings } from './url.js'

export async function openPostgres(url: string): Promise<Store> {
  const settings = parsePostgresUrl(url)
  const pool = new Pool(settings)
  try {
    return new SqlStore(await prepare(pool, settings))
  } catch (error) {
    await pool.close()
    throw error
  }
}

async function prepare(pool: Pool, settings: PostgresSettings): Promise<PostgresDriver> {
  // The tables may be further along the search path than the schema where new ones would go.
  const [row] = await pool.rows<[string, string | null, string | null]>(
    sql`SELECT current_setting('server_encoding'), current_schema(), (
      SELECT n.nspname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
      WHERE c.oid = to_regclass(${settings.schema ? `"${settings.schema}".waypost_format` : 'waypost_format'}))`,
  )
  const [encoding, current, found] = row!
  if (encoding !== 'UTF8') {
    throw new WaypostError(
      'STORE_ENCODING_UNSUPPORTED',
      `${settings.location} is encoded as ${encoding}, which cannot hold all text. Create the database with ENCODING 'UTF8'.`,
    )
  }
  const schema = settings.schema ?? found ?? current ?? 'public'
  const driver = new PostgresDriver(pool, settings, schema)
  const catalog = new Catalog(driver.dialect)
  if (!found) await createCatalog(driver, catalog, schema, settings)
  checkFormat(await catalog.format(pool), settings.location)
  return driver
}

async function createCatalog(
  driver: PostgresDriver,
  catalog: Catalog,
  schema: string,
  settings: PostgresSettings,
): Promise<void> {
  const connection = await driver.begin('one')
  try {
    // IF NOT EXISTS is not enough when several processes start at once.
    await connection.run(new Sql(`SELECT pg_advisory_xact_lock(${lockKey(schema, 'setup')})`))
    // CREATE SCHEMA IF NOT EXISTS would need the right to create one even when it does exist.
    const exists = await connection.value(sql`SELECT 1 FROM pg_namespace WHERE nspname = ${schema}`)
    if (settings.schema && !exists) await connection.run(new Sql(`CREATE SCHEMA "${settings.schema}"`))
    await catalog.create(connection)
  } catch (error) {
    await connection.rollback()
    throw error
  }
  await connection.commit()
}
