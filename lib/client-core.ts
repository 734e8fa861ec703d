import { registerStore } from './model/open.js'
import { openRemote } from './store/remote/remote-store.js'

// `waypost/client` without Resource, and so without zod.
registerStore('http', openRemote)
registerStore('https', openRemote)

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
