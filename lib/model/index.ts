import { addFieldOperators } from '../query/filter.js'
import { GEO_OPERATORS } from '../query/geo/operators.js'
import { registerStore } from './open.js'

// What a browser bundle goes without. Each driver loads when it is first used.
addFieldOperators(GEO_OPERATORS)
registerStore('sqlite', async (url, options) =>
  (await import('../store/sqlite/sqlite-store.js')).openSqlite(url, options),
)
for (const scheme of ['postgres', 'postgresql']) {
  registerStore(scheme, async (url) =>
    (await import('../store/postgres/postgres-store.js')).openPostgres(url),
  )
}

for (const scheme of ['http', 'https']) {
  registerStore(scheme, async (url, options) =>
    (await import('../store/remote/remote-store.js')).openRemote(url, options),
  )
}

export { WaypostError } from '../support/errors.js'
export {
  ConflictError,
  InvalidDocumentError,
  InvalidQueryError,
  NotFoundError,
  StaleVersionError,
  TooLargeError,
} from '../query/errors.js'
export * from './migrations/index.js'
export * from './resource/index.js'
export { openDatabase, registerStore } from './open.js'

export type { Projection } from '../query/projection.js'
export type { Sort } from '../query/sort.js'
export type { Doc, Id, Value } from '../query/values.js'
export type {
  CollectionDescription,
  CollectionSchema,
  Explanation,
  IndexDefinition,
  OpenStore,
  Session as StoreSession,
  Store,
  StoreCollection,
  StoreOptions,
  StoreQuery,
  StoreStatus,
  Update as StoreUpdate,
  Written,
} from '../store/store.js'
export type { Change } from './change-feed.js'
export type { Collection } from './collection.js'
export type { Database, DatabaseStatus } from './database.js'
export type { IndexDescription, IndexOptions } from './indexes.js'
export type { Observer, Subscription } from './live/observer.js'
export type { MapReduceOptions } from './map-reduce.js'
export type { CollectionOptions, DatabaseOptions } from './options.js'
export type { Plugin } from './plugins.js'
export type { Batch, Page, Query } from './query.js'
export type { QueryTrace } from './tracer.js'
export type { Changes, Draft, Filter, Stored } from './types.js'
export * from './transfer/index.js'
