export { WaypostError } from './support/errors.js'
export { inflector } from './support/inflector.js'
