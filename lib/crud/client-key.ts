import type { AnyRecord } from '../model/resource/resource-class.js'
import type { Route } from '../route/route.js'
import { WaypostError } from '../support/errors.js'
import type { MappedResource } from './mapped-resource.js'

/** An id that was taken for a slug would miss its record, or reach another. The answer names the attribute to use. */
export function checkClientKey({ key, owner, noun }: MappedResource, route: Route): void {
  const meant = route.query().key
  if (owner.singular || meant === undefined || meant === key.name) return
  const error = new WaypostError('CLIENT_WRONG_KEY', `A ${noun} is found by its '${key.name}' here.`, {
    status: 400,
  })
  throw Object.assign(error, { errors: { key: [key.name] } })
}

/** Whether a record that was found by its slug is the one whose id the client had in mind. */
export function isExpected({ description }: MappedResource, route: Route, record: AnyRecord): boolean {
  const { expect } = route.query()
  return expect === undefined || expect === String(record[description.primaryKey])
}
