import { WaypostError } from '../../support/errors.js'
import { isPlainObject } from '../../support/plain-object.js'
import type { OpenStore, StoreOptions } from '../store.js'
import { Addresses } from './addresses.js'
import { unsupported } from './errors.js'
import { LiveViews } from './live/live-views.js'
import { RemoteCollection } from './remote-collection.js'
import { Transport } from './transport.js'
import { WriteQueue } from './write-queue.js'

const isCount = (value: unknown): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 31
const isPath = (path: unknown): boolean =>
  typeof path === 'string' ||
  (isPlainObject(path) && typeof path.collection === 'string' && typeof path.member === 'string')

const RULES: [name: keyof StoreOptions, wanted: string, accepts: (value: unknown) => boolean][] = [
  ['headers', 'an object, or a function that gives one', (value) => value instanceof Object],
  [
    'credentials',
    "'same-origin', 'include' or 'omit'",
    (value) => /^(same-origin|include|omit)$/.test(String(value)),
  ],
  ['timeLimit', 'a whole number of milliseconds', isCount],
  ['retries', 'a whole number', isCount],
  [
    'paths',
    'an object of paths, each text or { collection, member }',
    (value) => isPlainObject(value) && Object.values(value).every(isPath),
  ],
]

/** Opens the Resources of the app at `url`, which includes any prefix that it is mounted under. It makes no request. */
export const openRemote: OpenStore = async (url, options) => {
  for (const [name, wanted, accepts] of RULES) {
    if (options[name] !== undefined && !accepts(options[name]))
      throw invalid(`The option '${name}' must be ${wanted}.`)
  }
  const address = URL.canParse(url) ? new URL(url) : undefined
  if (!address || address.username || address.password || address.search)
    throw invalid(
      "A remote database's URL is like 'https://host/prefix'. Put credentials in the option 'headers'.",
    )

  const transport = new Transport(address, options)
  const parts = { transport, views: new LiveViews(transport), writes: new WriteQueue() }
  const refusing = (call: string) => (): Promise<never> => Promise.reject(unsupported(call))
  return {
    remote: true,
    collection: (schema) => new RemoteCollection(schema, new Addresses(schema, options.paths), parts),
    collections: refusing('list of collections'),
    transaction: refusing('transactions, nor calls that need one'),
    lock: refusing('locks'),
    status: refusing('status()'),
    backup: refusing('backup()'),
    close() {
      parts.views.close()
      return parts.writes.finish()
    },
  }
}

function invalid(detail: string): WaypostError {
  return new WaypostError('DATABASE_INVALID_ARGUMENT', detail)
}
