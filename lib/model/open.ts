import { openMemory } from '../store/memory/memory-store.js'
import type { OpenStore } from '../store/store.js'
import { WaypostError } from '../support/errors.js'
import { suggest } from '../support/suggest.js'
import { Database } from './database.js'
import { Engine } from './engine.js'
import { checkArgument, FUNCTION, type DatabaseOptions } from './options.js'

const SCHEME = /^[a-z][a-z\d+.-]*(?=:)/i

const stores = new Map<string, OpenStore>([['memory', openMemory]])

/** Makes `openDatabase` use `open` for URLs that start with this scheme. */
export function registerStore(scheme: string, open: OpenStore): void {
  const name = SCHEME.exec(`${scheme}:`)?.[0]
  checkArgument("A store's scheme", scheme, ["a word such as 'redis'", () => name !== undefined])
  checkArgument("A store's opener", open, FUNCTION)
  stores.set(name!.toLowerCase(), open)
}

/** Opens `'sqlite:storage/app.db'`, `'postgres://…'`, `'memory:'`, or a store that was registered. */
export async function openDatabase(url: string, options: DatabaseOptions = {}): Promise<Database> {
  const scheme = typeof url === 'string' ? SCHEME.exec(url)?.[0].toLowerCase() : undefined
  const open = stores.get(scheme ?? '')
  if (open) return new Database(new Engine(await open(url, options), options))
  // The URL itself is left out, as it may hold a password.
  throw new WaypostError(
    'DATABASE_UNKNOWN_STORE',
    scheme
      ? `No store opens '${scheme}:' URLs.${suggest(scheme, stores.keys())}`
      : "A database URL starts with its store, as in 'sqlite:storage/app.db', 'postgres://host/name' or 'memory:'.",
  )
}
