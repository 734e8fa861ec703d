import type pg from 'pg'
import { integerOption, invalidUrl, timeoutOption } from '../url-options.js'

export interface PostgresSettings {
  /** For a pool, or for a connection of its own. */
  client: pg.ClientConfig
  /** The URL without its password and options, to show. */
  location: string
  schema?: string
  poolSize: number
  timeout: number
}

// The oids of bigint, integer and numeric.
const NUMBERS = new Set([20, 23, 1700])
// A short wait for locks should not fail a handshake with a busy server.
const SHORTEST_CONNECT = 5000

export function parsePostgresUrl(url: string): PostgresSettings {
  const [, address = '', query] = /^([^?]*)(?:\?(.*))?$/s.exec(url)!
  const options = new URLSearchParams(query)
  const schema = options.get('schema') ?? undefined
  if (schema !== undefined && !/^\w{1,63}$/.test(schema)) {
    throw invalidUrl("'schema' in the database URL may have up to 63 letters, digits and underscores.")
  }
  // With no host, as in postgres://ann@/app?host=/run/postgresql, it is still a URL to pg.
  const parsed = URL.parse(address) ?? URL.parse(address.replace('@/', '@localhost/'))
  if (!parsed || parsed.hash || parsed.pathname.includes('@') || !/^[^:]+:\/\//.test(address)) {
    throw invalidUrl(
      'The database URL is not like postgres://user:password@host:5432/name. In a password, write / ? # as %2F %3F %23.',
    )
  }
  parsed.password = ''
  const timeout = timeoutOption(options)
  const poolSize = integerOption(options, 'pool', 10_000) ?? 10
  for (const ours of ['schema', 'timeout', 'pool']) options.delete(ours)
  const client: pg.ClientConfig = {
    connectionString: options.size > 0 ? `${address}?${options}` : address,
    fallback_application_name: 'waypost',
    connectionTimeoutMillis: Math.max(timeout, SHORTEST_CONNECT),
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    // Our own, so that parsers which the application sets on pg change nothing here.
    types: { getTypeParser: (type: number) => (NUMBERS.has(type) ? Number : String) } as pg.CustomTypesConfig,
  }
  return { client, location: parsed.href, schema, poolSize, timeout }
}
