import { execFile } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync, readdirSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import pg from 'pg'

const execute = promisify(execFile)
const serverUrl = process.env.TEST_DATABASE_URL
const announced = new Set()

function skip(context, reason) {
  if (process.env.CI) throw new Error(`${reason}, and under CI the PostgreSQL tests may not be skipped.`)
  if (!announced.has(reason)) console.warn(`\n  Skipping PostgreSQL tests: ${reason}.`)
  announced.add(reason)
  context.skip()
}

/** Call with mocha's `this` in a `before` hook or a test. Skips when there is no server; under CI, fails. */
export function requirePostgres(context) {
  if (!serverUrl) skip(context, 'TEST_DATABASE_URL is not set')
}

/** Runs SQL on a connection of its own, and resolves to the rows. */
export async function sql(url, text, values) {
  const client = new pg.Client(url)
  await client.connect()
  try {
    return (await client.query(text, values)).rows
  } finally {
    await client.end()
  }
}

/** An empty database for one test, as `{ url, schema, drop() }`. It is a schema, which is far quicker to make. */
export async function createPostgresDatabase() {
  const schema = `test_${randomBytes(8).toString('hex')}`
  await sql(serverUrl, `CREATE SCHEMA ${schema}`)
  const url = new URL(serverUrl)
  url.searchParams.set('schema', schema)
  return { url: url.href, schema, drop: () => sql(serverUrl, `DROP SCHEMA IF EXISTS ${schema} CASCADE`) }
}

function findBinaries() {
  const debian = '/usr/lib/postgresql'
  const versions = existsSync(debian) ? readdirSync(debian).sort((a, b) => b - a) : []
  const folders = [
    ...versions.map((version) => join(debian, version, 'bin')),
    ...process.env.PATH.split(delimiter),
  ]
  return folders.find((folder) => existsSync(join(folder, 'initdb')) && existsSync(join(folder, 'pg_ctl')))
}

async function freePort() {
  const server = createServer()
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/**
 * A throwaway cluster on loopback, for tests that stop the server: `{ url, start, stop, restart, destroy }`.
 * `stop` and `restart` take pg_ctl's mode, where 'immediate' is a crash. Skips as `requirePostgres` does.
 */
export async function startPostgresCluster(context) {
  requirePostgres(context)
  const binaries = findBinaries()
  if (!binaries) skip(context, 'initdb and pg_ctl were not found')

  const folder = await mkdtemp(join(tmpdir(), 'waypost-postgres-'))
  const data = join(folder, 'data')
  const options = { cwd: folder }
  // PostgreSQL refuses to run as root.
  if (process.getuid?.() === 0) {
    const idOf = async (flag) => Number((await execute('id', [flag, 'postgres'])).stdout)
    Object.assign(options, { uid: await idOf('-u'), gid: await idOf('-g') })
    await execute('chown', ['postgres', folder])
  }
  const run = (program, ...args) => execute(join(binaries, program), ['-D', data, ...args], options)
  const port = await freePort()
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off`

  const cluster = {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    start: () => run('pg_ctl', '-w', '-l', join(folder, 'log'), '-o', settings, 'start'),
    stop: (mode = 'fast') => run('pg_ctl', '-w', '-m', mode, 'stop'),
    async restart(mode) {
      await cluster.stop(mode)
      await cluster.start()
    },
    async destroy() {
      if (existsSync(join(data, 'postmaster.pid'))) await cluster.stop('immediate')
      await rm(folder, { recursive: true, force: true })
    },
  }
  try {
    await run('initdb', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync')
    await cluster.start()
  } catch (error) {
    await cluster.destroy()
    throw error
  }
  return cluster
}
