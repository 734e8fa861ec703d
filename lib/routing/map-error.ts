import { WaypostError } from '../support/errors.js'
import { callerPlace } from '../support/stack-places.js'

/** An error that points at the line of the map being run. */
export function mapError(code: string, detail: string): WaypostError {
  return new WaypostError(code, detail, { place: callerPlace() })
}
