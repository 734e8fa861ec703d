import { registerStore } from './model/open.js'
import { addFieldOperators } from './query/filter.js'
import { openMemory } from './store/memory/memory-store.js'
import { openRemote } from './store/remote/remote-store.js'

// `waypost/client` without Resource, and so without zod.
registerStore('http', openRemote)
registerStore('https', openRemote)
registerStore('memory', async (url, options) => {
  await loadGeometry()
  return openMemory(url, options)
})
registerStore('indexeddb', async (url, options) => {
  const [store] = await Promise.all([import('./store/indexeddb/indexeddb-store.js'), loadGeometry()])
  return store.openIndexedDb(url, options)
})

/** Only a store in the page evaluates geo filters, so other pages never download them. */
async function loadGeometry(): Promise<void> {
  addFieldOperators((await import('./query/geo/operators.js')).GEO_OPERATORS)
}

export { openDatabase, registerStore } from './model/open.js'
export {
  ConflictError,
  InvalidDocumentError,
  InvalidQueryError,
  NotFoundError,
  StaleVersionError,
  TooLargeError,
} from './query/errors.js'
export { ValidationError } from './query/validation-error.js'
export { WaypostError } from './support/errors.js'
