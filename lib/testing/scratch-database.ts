import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { messageOf, WaypostError } from '../support/errors.js'

export interface ScratchDatabase {
  url: string
  drop(): Promise<void>
}

/** A new, empty database of the kind that `url` names. The database that it names is never written to. */
export async function scratchDatabase(url: string): Promise<ScratchDatabase> {
  if (/^postgres(ql)?:/i.test(url)) return onPostgres(url)
  if (/^memory:/i.test(url)) return { url: 'memory:', async drop() {} }
  if (!/^sqlite:/i.test(url)) {
    const detail = "A test's database is 'memory:', 'sqlite:' or the URL of a PostgreSQL server."
    throw new WaypostError('TEST_BAD_DATABASE', detail)
  }
  const folder = mkdtempSync(join(tmpdir(), 'waypost-test-'))
  return {
    url: `sqlite:${join(folder, 'test.db')}`,
    drop: async () => rmSync(folder, { recursive: true, force: true }),
  }
}

async function onPostgres(server: string): Promise<ScratchDatabase> {
  const name = `waypost_test_${randomBytes(8).toString('hex')}`
  await execute(server, `CREATE DATABASE ${name}`)
  return {
    url: server.replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/${name}`),
    drop: () => execute(server, `DROP DATABASE ${name} WITH (FORCE)`),
  }
}

async function execute(connectionString: string, statement: string): Promise<void> {
  const { default: pg } = await import('pg')
  const client = new pg.Client({ connectionString, connectionTimeoutMillis: 10_000 })
  try {
    await client.connect()
    await client.query(statement)
  } catch (cause) {
    const detail = `${statement} failed: ${messageOf(cause) || 'no connection'}. The server must be up, and its user needs CREATEDB.`
    throw new WaypostError('TEST_BAD_DATABASE', detail, { cause })
  } finally {
    await client.end()
  }
}
