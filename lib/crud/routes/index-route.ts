import type { AnyResource } from '../../model/resource/resource-class.js'
import { mergeOut } from '../../route/merge-out.js'
import { listBody, type ResourceData } from '../bodies.js'
import { Check } from '../live/check.js'
import { traitsOf } from '../live/traits.js'
import { rendersPage } from '../page.js'
import { applyListRequest, readListRequest, searchParamsOf } from '../url/list-request.js'
import { confinementOf, ResourceRoute } from './resource-route.js'

/** `GET /posts`: one page of the records, filtered, searched and sorted as the URL asks. */
export class IndexRoute<C = AnyResource> extends ResourceRoute<C> {
  /** `{ posts, page }` */
  override async model(): Promise<ResourceData> {
    const confinement = confinementOf(this)
    const { mapped } = confinement
    const { query } = await confinement.reach()
    const asked = readListRequest(mapped, searchParamsOf(this.request.url))
    const listed = applyListRequest(query, asked)
    const check = Check.of(this)
    if (!check) return listBody(mapped.keys, await listed.page(asked.page, asked.size))

    const { pageSize, maxPageSize } = mapped.description
    const size = Math.min(asked.size ?? pageSize, maxPageSize)
    const traits = traitsOf(this, IndexRoute.prototype, mapped.owner)
    return listBody(mapped.keys, await check.list(listed, asked.page ?? 1, size, traits))
  }

  override respond(data: unknown): unknown {
    if (!rendersPage(this)) return super.respond(data)
    return super.respond(mergeOut({ q: searchParamsOf(this.request.url).get('q') ?? '' }, data))
  }
}
