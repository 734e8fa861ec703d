import { WaypostError } from '../support/errors.js'
import { applicationPlaces } from '../support/stack-places.js'
import { suggest } from '../support/suggest.js'
import { VERBS } from './route-record.js'

const METHODS = [...VERBS, 'resource', 'namespace', 'redirect', 'mount', 'route']

/** Puts two common TypeErrors of a block in the map's own terms. Anything else is given back as it is. */
export function explainSlip(reason: unknown, block: object): unknown {
  if (!(reason instanceof TypeError)) return reason
  const options = { place: applicationPlaces(reason.stack)[0] }
  const [, called] = /^this\.(\w+) is not a function$/.exec(reason.message) ?? []
  if (called) {
    const detail = `The map has no method '${called}'.${suggest(called, METHODS)}`
    return new WaypostError('ROUTE_UNKNOWN_METHOD', detail, options)
  }
  const [, read = ''] = /of undefined \(reading '(\w+)'\)$/.exec(reason.message) ?? []
  const isArrowWithoutScope = !('prototype' in block) && 'length' in block && block.length === 0
  if (!isArrowWithoutScope || !METHODS.includes(read)) return reason
  const detail = `An arrow function has no 'this' to call ${read}() on. Write function () { … }, or (map) => map.${read}(…).`
  return new WaypostError('ROUTE_BAD_BLOCK', detail, options)
}
