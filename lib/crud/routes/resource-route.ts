import type { Instance } from '../../model/resource/field-types.js'
import type { ResourceQuery } from '../../model/resource/query-types.js'
import type { AnyRecord, AnyResource } from '../../model/resource/resource-class.js'
import { Route } from '../../route/route.js'
import { isPlainObject } from '../../support/plain-object.js'
import { isFromClient, withDates } from '../client-json.js'
import { Confinement } from '../confinement.js'
import { pageData, rendersPage } from '../page.js'
import { mappedResourceOf } from '../placements.js'
import type { AnyQuery } from '../scope.js'

export let confinementOf: <C>(route: ResourceRoute<C>) => Confinement

/** A Route on the records of the map's `resource`, confined to its parents and its scope. Extend it for member routes. */
export class ResourceRoute<C = AnyResource> extends Route {
  declare resource: C
  #confinement: Confinement | undefined

  static {
    confinementOf = (route) => (route.#confinement ??= new Confinement(route, mappedResourceOf(route)))
  }

  /** The record that this resource is nested in, once it has been loaded. */
  get parent(): AnyRecord | undefined {
    const { parents, mapped } = confinementOf(this)
    return mapped.nesting.parent && parents.get(mapped.nesting.parent)
  }

  /** Narrows the records that this route can see, after the `scope` of the map. It can also sort and include. */
  scope(query: ResourceQuery<C>): ResourceQuery<C> {
    return query
  }

  /** The records that this route's form offers for a `belongsTo` relation, and that its write accepts. */
  choices(_relation: string, query: AnyQuery): AnyQuery {
    return query
  }

  /** The record that the path names. Rejects with 404 if it is outside its parents or a scope. */
  findRecord(): Promise<Instance<C>> {
    return confinementOf(this).find() as Promise<Instance<C>>
  }

  /** A record that is yet to be saved, with its defaults and with what its parent and scope determine. */
  buildRecord(): Promise<Instance<C>> {
    return confinementOf(this).build() as Promise<Instance<C>>
  }

  override respond(data: unknown): unknown {
    return super.respond(rendersPage(this) ? pageData(this, confinementOf(this), data) : data)
  }

  override json(data?: unknown): unknown {
    if (!isFromClient(this.request)) return super.json(data)
    const json = withDates(data)
    const { list, record } = confinementOf(this).mapped.keys
    const $data = isPlainObject(json) && [list, record].find((key) => key in json)
    return super.json($data ? { $data, [$data]: json[$data], ...json } : json)
  }
}
